package dev.jgem.io;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.items.InputFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads the items a = [[1, 2]] and b = [[3, 4], [5, 6]] from every format. */
class FormatsTest {
  @TempDir Path folder;
  @TempDir Path elsewhere;

  private final List<String> notes = new ArrayList<>();
  private final ReadOptions.Builder options = ReadOptions.builder().onWarning(notes::add);

  private void npy(String name, String type, String shape, double... values) throws IOException {
    NpyFixtures.write(folder.resolve(name + ".npy"), 1, type, false, shape, values);
  }

  /** Zips the folder's arrays into an npz file that lacks the npz extension. */
  private Path zipped() throws IOException {
    Path file = elsewhere.resolve("arrays");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Path member : InputFiles.list(folder)) {
        zip.putNextEntry(new ZipEntry(member.getFileName().toString()));
        Files.copy(member, zip);
      }
    }
    return file;
  }

  private List<Document> read(Path input, ItemKind kind) throws IOException {
    try (Input opened = Input.open(input, kind, options.build())) {
      return VectorSource.readAll(opened.vectors());
    }
  }

  private void assertHolds(Path input, String first, String second) throws IOException {
    assertThat(
            read(input, ItemKind.DOCUMENT).stream()
                .map(
                    d ->
                        d.id()
                            + Arrays.deepToString(
                                Arrays.stream(d.vectors().toArray())
                                    .filter(row -> row[0] != 0)
                                    .toArray())))
        .containsExactly(first + "[[1.0, 2.0]]", second + "[[3.0, 4.0], [5.0, 6.0]]");
  }

  private void assertRefused(Path input, String... words) {
    assertThatThrownBy(() -> read(input, ItemKind.DOCUMENT))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void documentsAndQueriesShareAFolder() throws IOException {
    npy("documents", "<f2", "(3, 2)", 1, 2, 3, 4, 5, 6);
    npy("doclens", "<i8", "(2,)", 1, 2);
    npy("doc_ids", "<u8", "(2,)", 7, -1);
    npy("queries", "<f4", "(1, 2)", 8, 9);
    npy("query_lens", "<i4", "(1,)", 1);
    Files.writeString(folder.resolve("query_ids.json"), "[\"q \\\"1\\\"\"]", UTF_16);
    for (Path input : List.of(folder, folder.resolve("documents.npy"), zipped())) {
      assertHolds(input, "7", "18446744073709551615");
    }
    assertThat(read(folder, ItemKind.QUERY))
        .containsExactly(new Document("q \"1\"", TokenVectors.of(new float[] {8, 9})));
    Files.writeString(elsewhere.resolve("mine.txt"), "a\nb");
    options.ids(elsewhere.resolve("mine.txt").toString());
    assertHolds(folder, "a", "b");
  }

  @Test
  void idsAsNumpyStrings() throws IOException {
    npy("vectors", "<f4", "(2, 2, 2)", 1, 2, 0, 0, 3, 4, 5, 6);
    npy("ids", "<U2", "(2,)");
    Files.write(
        folder.resolve("ids.npy"),
        "a\0é\uD83D\uDE00".getBytes(UTF_32LE),
        StandardOpenOption.APPEND);
    assertHolds(zipped(), "a", "é\uD83D\uDE00");
  }

  @Test
  void paddingOnEitherSideOrUnderAMask() throws IOException {
    npy("pages", "<f4", "(2, 3, 2)", 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 0, 0);
    assertHolds(folder.resolve("pages.npy"), "0", "1");
    npy("pages", "<f4", "(2, 3, 2)", 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 9, 9);
    npy("lengths", "<i4", "(2,)", 1, 2);
    assertHolds(zipped(), "0", "1");
    npy("pages", "<f4", "(2, 3, 2)", 9, 9, 9, 9, 1, 2, 9, 9, 3, 4, 5, 6);
    npy("attention_mask", "<i8", "(2, 3)", 0, 0, 1, 0, 1, 1);
    assertHolds(folder, "0", "1");
  }

  @Test
  void anArrayForEachItem() throws IOException {
    npy("p9", "<f4", "(1, 2)", 1, 2);
    npy("p10", ">f8", "(1, 2, 2)", 3, 4, 5, 6);
    npy("ids", "|O", "(2,)");
    assertHolds(folder, "p9", "p10");
    assertHolds(zipped(), "p9", "p10");
    assertThat(notes).hasSize(2).allMatch(note -> note.contains("pickled"));
  }

  @Test
  void shardsInNumericOrder() throws IOException {
    npy("encoding9_float16", "<f2", "(1, 2)", 1, 2);
    npy("doclens9", "<i4", "(1,)", 1);
    npy("encoding10_float16", "<f2", "(2, 2)", 3, 4, 5, 6);
    assertRefused(folder, "no doclens10.npy");
    npy("doclens10", "<i4", "(1,)", 2);
    assertHolds(folder, "0", "1");
    npy("encoding12_float16", "<f2", "(0, 2)");
    npy("doclens12", "<i4", "(0,)");
    assertRefused(folder, "lacks shard 11");
  }

  @Test
  void anAmbiguityErrorNamesTheOptionThatResolvesIt() throws IOException {
    npy("x", "<f4", "(3, 2)", 1, 2, 3, 4, 5, 6);
    assertRefused(folder.resolve("x.npy"), "--lengths", "--rows tokens", "--rows items");
    npy("counts", "<i4", "(2,)", 1, 2);
    assertRefused(zipped(), "--lengths", "\"counts\"");
    options.lengths("counts");
    assertHolds(zipped(), "0", "1");
    npy("y", "<f4", "(3, 2)", 6, 5, 4, 3, 2, 1);
    assertRefused(zipped(), "\"x\", \"y\"", "--vectors");
    options.vectors("x");
    assertHolds(zipped(), "0", "1");
    try (Input input =
        Input.open(
            folder.resolve("y.npy"),
            ItemKind.DOCUMENT,
            ReadOptions.builder().rows(ReadOptions.Rows.ITEMS).build())) {
      assertThat(VectorSource.readAll(input.vectors())).hasSize(3);
    }
  }

  @Test
  void aLargeFortranArrayInAnNpz() throws IOException {
    NpyFixtures.write(
        folder.resolve("vectors.npy"),
        1,
        "<f8",
        true,
        "(300, 600, 3)",
        IntStream.range(0, 540_000).asDoubleStream().toArray());
    assertThat(read(zipped(), ItemKind.DOCUMENT).get(299).vectors().toArray()[7])
        .containsExactly(299 + 2100, 299 + 2100 + 180_000, 299 + 2100 + 360_000);
  }

  @Test
  void picklesAreRefusedWithAdviceOnConvertingThem() throws IOException {
    assertRefused(
        Files.write(elsewhere.resolve("x.pkl"), new byte[] {(byte) 0x80, 4, 'N', '.'}),
        "never loaded",
        "np.savez");
    npy("vectors", "|O", "(2,)");
    assertRefused(zipped(), "never loaded");
    Files.writeString(folder.resolve("data.pkl"), "");
    assertRefused(zipped(), "never loaded", ".float().numpy()");
  }

  @Test
  void aDamagedNpzIsRefused() throws IOException {
    npy("vectors", "<f4", "(1, 40, 2)", IntStream.range(0, 80).mapToDouble(Math::sqrt).toArray());
    byte[] whole = Files.readAllBytes(zipped());
    assertRefused(
        Files.write(elsewhere.resolve("cut"), Arrays.copyOf(whole, whole.length - 30)), "damaged");
    whole[whole.length - 22 - 57 + 16] ^= 1;
    assertRefused(Files.write(elsewhere.resolve("flipped"), whole), "checksum");
  }

  @Test
  void safetensorsOfBfloat16() throws IOException {
    String tensors =
        "{\"b\":{\"dtype\":\"BF16\",\"shape\":[2,2],\"data_offsets\":[4,12]},\"a\":{\"shape\":[%s,2],\"data_offsets\":[0,4],\"dtype\":\"BF16\"}}  ";
    assertHolds(safetensors(tensors.formatted(1)), "a", "b");
    assertRefused(safetensors(tensors.formatted(1L << 60)), "\"a\"", "truncated");
  }

  private Path safetensors(String header) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(8 + header.length() + 12)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putLong(header.length())
            .put(header.getBytes(UTF_8));
    IntStream.rangeClosed(1, 6)
        .forEach(value -> bytes.putShort((short) (Float.floatToIntBits(value) >> 16)));
    return Files.write(folder.resolve("tensors"), bytes.array());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'id': 0, 'vectors': [[1, 2]]}\r\n\r\n\uFEFF{'vectors': [[3, 4], [0, 0], [5e0, 6.0]], 'id': '1'}\r\n",
        "[{'_id': '0', 'embedding': [[1, 2]]}, {'_id': '1', 'embedding': [[3, 4], [5, 6]]}]",
        "\n[\n {\n  'x': [\n[1, 2]]\n },\n {'x': [[3, 4], [5, 6]]}\n]\n",
        "{\n'vectors': [[1, 2]]}\n{\n'vectors': [[3, 4], [5, 6]]}",
        "[[[1, 2]], [[3, 4], [5, 6]]]",
        "[[1, 2]]\n[[3, 4], [5, 6]]\n"
      })
  void jsonInEveryShapeAndEncoding(String json) throws IOException {
    String text = json.replace('\'', '"');
    assertHolds(Files.writeString(folder.resolve("plain"), text, UTF_16), "0", "1");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("packed")))) {
      out.write(text.getBytes(UTF_8));
    }
    assertHolds(folder.resolve("packed"), "0", "1");
  }

  @Test
  void badLinesAreReportedAndTheOthersAreRead() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("items.jsonl"),
            """
            {"id": "a", "vectors": [[1, 2]], "lang": "en", "metadata": {"n": 1}, "spans": [[5]]}
            {"id": "ragged", "vectors": [[1, 2], [3]]}
            {"id": "cut", "vectors": [[1,
            {"id": "flat", "vectors": [1, 2]}
            {"id": "none", "vectors": []}
            {"id": "words", "vectors": [["1", "2"]]}
            {"id": "b", "vectors": [[3, 4], [5, 6]]}
            """);
    assertRefused(file, "line 2", "\"ragged\"", "1 dimensions in token 1");
    List<String> skipped = new ArrayList<>();
    options.skipInvalid(refusal -> skipped.add(refusal.getMessage()));
    assertHolds(file, "a", "b");
    assertThat(skipped)
        .zipSatisfy(
            List.of(2, 3, 4, 5, 6),
            (message, line) -> assertThat(message).contains("line " + line + ":"));
    assertThat(read(file, ItemKind.DOCUMENT).getFirst().metadata())
        .isEqualTo(Map.of("lang", "en", "n", 1L));
    assertThat(notes.getFirst()).contains("left out", "spans");
  }

  @Test
  void queriesInAVectorFolderIgnoreItsLengthsAndIds() throws IOException {
    npy("vectors", "<f4", "(3, 2)", 1, 2, 3, 4, 5, 6);
    npy("lengths", "<i4", "(2,)", 1, 2);
    Files.writeString(folder.resolve("ids.txt"), "a\nb");
    npy("queries", "<f4", "(2, 2, 2)", 1, 1, 1, 1, 2, 2, 2, 2);
    assertHolds(folder, "a", "b");
    for (Path input : List.of(folder, folder.resolve("queries.npy"))) {
      assertThat(read(input, ItemKind.QUERY))
          .extracting(query -> query.id() + query.vectors().tokens())
          .containsExactly("02", "12");
    }
  }

  @Test
  void defaultIdsContinueAcrossFilesAndTheQueriesFileIsSkipped(@TempDir Path parts)
      throws IOException {
    npy("vectors", "<f4", "(1, 1, 2)", 1, 2);
    Files.move(zipped(), parts.resolve("0.npz"));
    npy("vectors", "<f4", "(1, 2, 2)", 3, 4, 5, 6);
    npy("page_numbers", "<i4", "(1,)", 9);
    Files.move(zipped(), parts.resolve("1.npz"));
    Files.move(zipped(), parts.resolve("queries.npz"));
    assertHolds(parts, "0", "1");
    assertThat(notes).singleElement().asString().contains("page_numbers");
  }

  @Test
  void aRecordWithoutAnIdCannotReplaceAnother() throws IOException {
    String first = "{\"id\": 1, \"vectors\": [[1]]}\n";
    assertRefused(
        Files.writeString(folder.resolve("a.jsonl"), first + "{\"vectors\": [[2]]}"),
        "line 2",
        "no id");
    assertRefused(
        Files.writeString(folder.resolve("a.jsonl"), first + first.replace("1,", "null,")),
        "line 2",
        "no id");
  }
}
