package dev.jgem.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.util.SerializableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildTargetTest {
  /**
   * Spark does not run speculative tasks on a single host, so this test creates the folders that
   * two finished attempts of one task would leave.
   */
  @Test
  void onlyTheAcceptedAttemptIsPublished(@TempDir Path folder) throws IOException {
    try (BuildTarget target =
        new BuildTarget(
            new HadoopPath(folder.toUri(), new SerializableConfiguration(new Configuration())))) {
      for (String attempt : List.of("speculative", "accepted")) {
        Index.build(
                target.staging.local().orElseThrow().resolve(attempt),
                1,
                IndexOptions.defaults(),
                Stream.of(new Document(attempt, TokenVectors.of(new float[] {1}))))
            .close();
      }
      target.publish(
          List.of(new BuiltShard("accepted", 1, 1, target.staging.resolve("accepted").bytes())));
    }
    try (BuildTarget target =
        new BuildTarget(
            new HadoopPath(folder.toUri(), new SerializableConfiguration(new Configuration())))) {
      Files.createDirectories(target.staging.local().orElseThrow().resolve("robbed"));
      assertThatThrownBy(() -> target.publish(List.of(new BuiltShard("robbed", 1, 1, 500))))
          .hasMessageContaining("have gone");
    }
    try (Index index = Index.open(folder);
        Stream<Path> left = Files.list(folder)) {
      assertThat(index.ids()).containsExactly("accepted");
      assertThat(left).hasSize(2);
    }
  }
}
