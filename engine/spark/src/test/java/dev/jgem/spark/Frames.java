package dev.jgem.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Test fixtures: seeded documents, DataFrames of them, and Spark on the loopback interface. */
final class Frames {
  static final int DIMENSIONS = 16;

  private Frames() {}

  static SparkSession.Builder session(String master, Path scratch) {
    return SparkSession.builder()
        .master(master)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.local.dir", scratch.toString())
        .config("spark.sql.warehouse.dir", scratch.resolve("warehouse").toString());
  }

  static List<Document> documents(String prefix, int count) {
    Random random = new Random(prefix.hashCode());
    List<Document> documents = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      float[] values = new float[random.nextInt(8, 24) * DIMENSIONS];
      for (int at = 0; at < values.length; at++) {
        values[at] = (float) random.nextGaussian();
      }
      documents.add(
          new Document(
              prefix + i, TokenVectors.ofFlat(values, DIMENSIONS), Map.of("year", 2000L + i % 20)));
    }
    return documents;
  }

  static Dataset<Row> of(SparkSession spark, List<Document> documents) {
    return spark.createDataFrame(
        documents.stream()
            .map(
                document ->
                    RowFactory.create(
                        document.id(),
                        document.vectors().toArray(),
                        document.metadata().get("year")))
            .toList(),
        StructType.fromDDL("id string, vectors array<array<float>>, year long"));
  }

  static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  /** Asserts that the folder has these documents once each, and nothing but their shards. */
  static void assertHolds(Path folder, List<Document> documents, int shards) throws IOException {
    assertThat(Index.check(folder)).isEmpty();
    assertThat(names(folder))
        .hasSize(shards + 1)
        .allMatch(name -> name.matches("shard-\\d{4}-\\w+|shards.jgem"));
    try (Index index = Index.open(folder)) {
      assertThat(Set.copyOf(index.ids()))
          .isEqualTo(documents.stream().map(Document::id).collect(Collectors.toSet()));
      assertThat(index.info().documents()).isEqualTo(documents.size());
      Document last = documents.getLast();
      assertThat(index.search(last.vectors(), 1).hits().getFirst().id()).isEqualTo(last.id());
    }
  }
}
