package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.items.InputFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads files that other programs wrote. */
class PublicFilesTest {
  private final List<String> warnings = new ArrayList<>();

  private List<Document> read(Path path, ItemKind kind, ReadOptions.Builder options)
      throws IOException {
    try (Input input = Input.open(path, kind, options.onWarning(warnings::add).build())) {
      return VectorSource.readAll(input.vectors());
    }
  }

  private static float[] counting(int from, int count, float step) {
    float[] values = new float[count];
    IntStream.range(0, count).forEach(i -> values[i] = (from + i) * step);
    return values;
  }

  @Test
  void everyVersionByteOrderAndAxisOrderOfNumpy() throws IOException {
    List<Path> files = InputFiles.list(Shared.data("formats/npy/numpy-written"));
    assertThat(files).hasSize(24);
    for (Path file : files) {
      assertThat(VectorSource.readAll(file, ItemKind.DOCUMENT))
          .as("%s", file)
          .containsExactly(
              new Document("0", TokenVectors.ofFlat(counting(0, 12, 0.125f), 4)),
              new Document("1", TokenVectors.ofFlat(counting(12, 12, 0.125f), 4)));
    }
  }

  @Test
  void anotherWritersMatrixIsOneQuery() throws IOException {
    assertThat(
            VectorSource.readAll(
                Shared.data("formats/npy/sbinet+npyio/data_float64_2x3_corder.npy"),
                ItemKind.QUERY))
        .containsExactly(new Document("0", TokenVectors.ofFlat(counting(0, 6, 1), 3)));
  }

  @Test
  void anNpzWithPickledIdsHasTheVectorsOfItsFolder() throws IOException {
    List<Document> packed =
        read(
            Shared.data("vectors/colbertv2/documents.npz"),
            ItemKind.DOCUMENT,
            ReadOptions.builder());
    List<Document> flat =
        VectorSource.readAll(Shared.data("vectors/colbertv2/docs"), ItemKind.DOCUMENT);
    assertThat(packed.stream().map(Document::vectors).toList())
        .isEqualTo(flat.stream().map(Document::vectors).toList());
    assertThat(packed.get(10).id()).isEqualTo("emb_10");
    assertThat(warnings).singleElement().asString().contains("\"ids\" is pickled", "dtype=str");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/queries.npy"})
  void queriesUnderTheirUsualNames(String file) throws IOException {
    List<Document> queries =
        VectorSource.readAll(Shared.data("vectors/lateon-queries" + file), ItemKind.QUERY);
    assertThat(queries).hasSize(50).extracting(Document::id).startsWith("514", "269");
    assertThat(queries.stream().mapToInt(query -> query.vectors().tokens()).sum()).isEqualTo(1063);
  }

  @Test
  void floatsOfSafetensors() throws IOException {
    Path file =
        Shared.data(
            "formats/safetensors/FluxML+SafeTensors.jl/non_sharded/model.with_metadata.safetensors");
    List<Document> items =
        read(file, ItemKind.DOCUMENT, ReadOptions.builder().vectors("float32_357"));
    assertThat(items).hasSize(3);
    // The expected values are those that NumPy reads from the same bytes.
    assertThat(items.getFirst().vectors().toArray()[1]).startsWith(-0.42142743f, -3.549901f);
    assertThat(read(file, ItemKind.DOCUMENT, ReadOptions.builder().vectors("bfloat16_357")))
        .hasSize(3);
  }

  @Test
  void everyFileIsReadOrRefusedByName() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(Shared.data("formats"))) {
      files =
          all.filter(file -> InputFiles.isNamed(file, ".*\\.(npy|npz|safetensors|parquet)"))
              .toList();
    }
    int readable = 0;
    for (Path file : files) {
      try {
        readable += read(file, ItemKind.QUERY, ReadOptions.builder()).isEmpty() ? 0 : 1;
      } catch (InvalidInputException e) {
        assertThat(e)
            .hasMessageStartingWith(file.toString())
            .message()
            .doesNotContain("cannot be read as Parquet", "damaged");
      }
    }
    assertThat(readable).isGreaterThan(40).isLessThan(files.size());
  }
}
