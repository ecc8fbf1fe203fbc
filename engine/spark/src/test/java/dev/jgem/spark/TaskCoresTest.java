package dev.jgem.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that a search task uses the cores that Spark gives it, and no others. */
class TaskCoresTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aTaskStartsHelpersOnlyForItsOwnCores(int cpus) throws IOException {
    Path folder = temp.resolve("index");
    List<Document> queries = Frames.documents("q", 150);
    List<String> expected = new ArrayList<>();
    try (Index index =
        Index.build(
            folder,
            Frames.DIMENSIONS,
            IndexOptions.defaults(),
            Frames.documents("d", 50).stream())) {
      for (Document query : queries) {
        expected.add(query.id() + " " + index.search(query.vectors(), 1).hits().getFirst().id());
      }
    }
    SearchOptions options = SearchOptions.builder().k(1).threads(8).build();
    SparkSession spark =
        Frames.session("local[2]", temp).config("spark.task.cpus", cpus).getOrCreate();
    try (Recording recording = new Recording()) {
      recording.enable("jdk.ThreadStart");
      recording.start();
      List<Row> rows =
          SparkIndex.search(Frames.of(spark, queries), folder.toString(), options).collectAsList();
      recording.dump(temp.resolve("threads.jfr"));
      assertThat(rows)
          .extracting(row -> row.getString(0) + " " + row.getString(2))
          .containsExactlyInAnyOrderElementsOf(expected);

      queries.add(new Document("bad", TokenVectors.of(new float[] {1}), Map.of("year", 0L)));
      assertThatThrownBy(
              () ->
                  SparkIndex.search(Frames.of(spark, queries), folder.toString(), options).count())
          .hasMessageContaining("row \"bad\": query: it has 1 dimensions");
    } finally {
      spark.stop();
    }
    assertThat(
            RecordingFile.readAllEvents(temp.resolve("threads.jfr")).stream()
                .filter(event -> event.getEventType().getName().equals("jdk.ThreadStart"))
                .map(event -> String.valueOf(event.getThread("thread").getJavaName()))
                .filter(name -> name.startsWith("jgem-search-"))
                .distinct())
        .hasSize(Math.min(cpus, Runtime.getRuntime().availableProcessors()) - 1);
  }
}
