package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads the Parquet and Arrow files that {@code make.py} wrote with Python's libraries. */
class ColumnarTest extends InputFixture {
  private static final Path FILES = Path.of("src/test/resources/columnar");
  private static final List<String> PAIR = List.of("a[[1, 2]]", "b[[3, 4], [5, 6]]");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "types.parquet",
        "types-int96.parquet",
        "types-uncompressed.feather",
        "types-lz4.feather",
        "types-zstd.feather"
      })
  void everyTypeBecomesAFieldOrIsNamed(String name) throws IOException {
    List<Document> documents = vectors(FILES.resolve(name), ItemKind.DOCUMENT);
    assertThat(documents.getFirst().metadata())
        .isEqualTo(
            Map.ofEntries(
                Map.entry("at", "2024-02-03T04:05:00.000000Z"),
                Map.entry("day", "2024-02-03"),
                Map.entry("clock", "04:05:00"),
                Map.entry("price", -19.99),
                Map.entry("serial", "1" + "0".repeat(25)),
                Map.entry("hash", "18446744073709551611"),
                Map.entry("small", 200L),
                Map.entry("open", true),
                Map.entry("score", 0.5),
                Map.entry("lang", "en"),
                Map.entry("pages", List.of(1L, 2L)),
                Map.entry("source.site", "x"),
                Map.entry("source.rank.n", 3L),
                Map.entry("authors.name", List.of("A")),
                Map.entry("authors.age", List.of(1L, 2L)),
                Map.entry("labels.k", "v"),
                Map.entry("json.a.b", 1L)));
    assertThat(documents.getLast().metadata()).isEmpty();
    assertThat(warnings).singleElement().asString().contains("\"image\"");
    assertThat(rows(FILES.resolve(name), ItemKind.DOCUMENT)).isEqualTo(PAIR);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"int8.parquet", "flat.parquet", "pandas.parquet", "tensor.arrow", "polars.arrow"})
  void vectorsAndIdsInEveryForm(String name) throws IOException {
    assertThat(rows(FILES.resolve("pair-" + name), ItemKind.DOCUMENT)).isEqualTo(PAIR);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aStringViewIsReadInlineAndFromItsBuffer() throws IOException {
    assertThat(vectors(FILES.resolve("pair-polars.arrow"), ItemKind.DOCUMENT))
        .extracting(document -> document.metadata().get("note"))
        .containsExactly("short", "a string that a view cannot hold");
  }

  @Test
  void aSavedDataSetGivesEverySplit() throws IOException {
    assertThat(texts(FILES.resolve("saved-data-set")))
        .containsExactly(
            new Text("b", Map.of("text", "Dogs bark.", "split", "test")),
            new Text("a", Map.of("text", "Cats purr.", "split", "train")));
    assertThat(warnings).isEmpty();
  }

  /** A hole before the footer makes a sparse file, in which no offset changes. */
  @Test
  void aParquetFileOfMoreThanTwoGibibytesIsRead() throws IOException {
    byte[] small = Files.readAllBytes(FILES.resolve("types.parquet"));
    int footer = 8 + ByteBuffer.wrap(small).order(ByteOrder.LITTLE_ENDIAN).getInt(small.length - 8);
    Path large = folder.resolve("large.parquet");
    try (FileChannel out =
        FileChannel.open(
            large,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE,
            StandardOpenOption.SPARSE)) {
      out.write(ByteBuffer.wrap(small, 0, small.length - footer));
      out.write(ByteBuffer.wrap(small, small.length - footer, footer), 5L << 30);
    }
    assertThat(rows(large, ItemKind.DOCUMENT)).isEqualTo(PAIR);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "types-uncompressed.feather",
        "types-lz4.feather",
        "types-zstd.feather",
        "pair-polars.arrow"
      })
  void aDamagedArrowFileIsReadOrRefusedByName(String name) throws IOException {
    byte[] whole = Files.readAllBytes(FILES.resolve(name));
    Path file = folder.resolve(name);
    assertRefused(
        Files.write(file, Arrays.copyOf(whole, whole.length / 2)),
        file.toString(),
        "Arrow",
        "truncated");
    Random random = new Random(5);
    for (int round = 0; round < 300; round++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      try {
        assertThat(vectors(Files.write(file, damaged), ItemKind.DOCUMENT)).hasSizeLessThan(3);
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageStartingWith(file.toString());
      }
    }
  }
}
