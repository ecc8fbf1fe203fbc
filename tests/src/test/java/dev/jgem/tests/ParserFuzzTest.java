package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.jgem.Document;
import dev.jgem.Filter;
import dev.jgem.InvalidInputException;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Run;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Checks that the parsers either read arbitrary bytes or refuse them with a message that names the
 * file. The build replays the seeds and earlier findings. With {@code JAZZER_FUZZ=1} in the
 * environment, Jazzer searches for new failing inputs.
 */
class ParserFuzzTest {
  private static final Path COLUMNAR = Path.of("../engine/io/src/test/resources/columnar");

  @TempDir static Path folder;

  private static byte[] npy(String shape) {
    String header = "{'descr': '<f2', 'fortran_order': False, 'shape': (" + shape + "), }\n";
    return latin("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header + "12345678");
  }

  private static byte[] latin(String text) {
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  static Stream<byte[]> seeds() throws IOException {
    ByteArrayOutputStream npz = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(npz)) {
      zip.setLevel(0);
      for (String name : new String[] {"a.npy", "b.npy"}) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(npy("2, 2"));
      }
    }
    String tensor = "{\"a\":{\"dtype\":\"BF16\",\"shape\":[2,2],\"data_offsets\":[0,8]}}";
    return Stream.of(
        npy("2, 1, 2"),
        npz.toByteArray(),
        latin((char) tensor.length() + "\0\0\0\0\0\0\0" + tensor + "12345678"),
        latin("{\"id\": 1, \"vectors\": [[1, 2.5]], \"metadata\": {\"t\": [\"a\"]}}\n[[1, 2]]\n"),
        latin("[{\"_id\": \"a\", \"text\": \"b\"}]"),
        latin("id\ttext\na\t\"b\"\n"),
        latin("Title\nid;text;n\na;\"b\nc\";1,5\n"),
        latin("<!doctype html><title>a</title><h1>b</h1><p>c &amp; d"),
        latin(
            "{\"id\": 1, \"vectors\": [1, 2], \"shape\": [1, 2], \"mask\": [1], \"a\": [{\"b\": 1}]}"),
        latin("d >= '2024-07-01T10:00:00.5+02:00'"),
        Files.readAllBytes(COLUMNAR.resolve("types-uncompressed.feather")),
        Files.readAllBytes(COLUMNAR.resolve("pair-polars.arrow")),
        Files.readAllBytes(COLUMNAR.resolve("pair-flat.parquet")),
        latin("q1 Q0 d1 1 2.5 tag\n"),
        latin("NOT (a = 'b''c' OR id IN (1, 2)) AND \"d\" BETWEEN 1 AND 2e3"));
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "90s")
  void anyBytes(byte[] bytes) throws IOException {
    Path file = Files.write(folder.resolve("input"), bytes == null ? new byte[0] : bytes);
    readOrRefuse(file, () -> readAll(file, ItemKind.DOCUMENT));
    readOrRefuse(file, () -> readAll(file, ItemKind.QUERY));
    Path table = Files.copy(file, folder.resolve("input.csv"), StandardCopyOption.REPLACE_EXISTING);
    readOrRefuse(table, () -> readAll(table, ItemKind.DOCUMENT));
    readOrRefuse(file, () -> Run.read(file));
    readOrRefuse(file, () -> Qrels.read(file));
    try {
      Filter.parse(Files.readString(file, StandardCharsets.ISO_8859_1));
    } catch (InvalidInputException e) {
      assertThat(e).message().isNotBlank();
    }
  }

  @Test
  void aHugeShapeIsRefusedUnderASmallHeap() throws IOException {
    for (String shape : new String[] {"9999999,4096", "99999,999,99", "999999999,0,9"}) {
      Path file = Files.write(folder.resolve("huge.npy"), npy(shape));
      Jgem.fork("build", folder.resolve("index"), file, "--rows", "tokens")
          .refused(file.toString(), "header says");
    }
  }

  private interface Reading {
    void run() throws IOException;
  }

  private static void readOrRefuse(Path file, Reading reading) throws IOException {
    try {
      reading.run();
    } catch (InvalidInputException e) {
      assertThat(e).hasMessageStartingWith(file.toString());
    }
  }

  private static void readAll(Path file, ItemKind kind) throws IOException {
    ReadOptions options =
        ReadOptions.builder().onWarning(warning -> {}).skipInvalid(refusal -> {}).build();
    try (Input input = Input.open(file, kind, options)) {
      for (Text text = input.isText() ? input.nextText() : null;
          text != null;
          text = input.nextText()) {
        assertThat(text.content()).isNotEmpty();
      }
      if (!input.isText()) {
        long values = 0;
        for (Document item : VectorSource.readAll(input.vectors())) {
          values += (long) item.vectors().tokens() * item.vectors().dimensions();
        }
        assertThat(values).isLessThanOrEqualTo(1100 * Files.size(file));
      }
    }
  }
}
