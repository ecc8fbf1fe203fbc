package dev.jgem.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexMetricsTest {
  @Test
  void searchesAndSizesReachTheRegistry(@TempDir Path folder) throws IOException {
    MeterRegistry registry = new SimpleMeterRegistry();
    TokenVectors cats = Words.encode("cats");
    try (Index index = Words.index(folder, new Document("a", cats));
        IndexMetrics metrics = new IndexMetrics(index, "pets")) {
      metrics.bindTo(registry);
      metrics.bindTo(registry);
      index.add(new Document("b", Words.encode("dogs bark")));
      long nanos = index.search(cats, 1).stats().totalNanos();
      index.search(cats, SearchOptions.builder().timeout(Duration.ZERO).build());
      assertThatThrownBy(() -> index.search(TokenVectors.of(), 1)).hasMessageContaining("empty");

      assertThat(
              registry
                  .get("jgem.search")
                  .tags("index", "pets", "outcome", "complete")
                  .timer()
                  .totalTime(TimeUnit.NANOSECONDS))
          .isEqualTo((double) nanos);
      assertThat(registry.get("jgem.search").tag("outcome", "partial").timer().count())
          .isEqualTo(1);
      assertThat(registry.get("jgem.search.failures").counter().count()).isEqualTo(1);
      assertThat(
              registry.get("jgem.search.documents").tag("stage", "rerank").summary().totalAmount())
          .isEqualTo(2);
      assertThat(registry.get("jgem.search.stage").timers())
          .hasSize(5)
          .allMatch(timer -> timer.count() == 2);
      assertThat(registry.get("jgem.index.tokens").gauge().value()).isEqualTo(3);
    }
    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void writesAndFailedMaintenanceReachTheRegistry(@TempDir Path temp) throws IOException {
    MeterRegistry registry = new SimpleMeterRegistry();
    try (Index index = Words.index(temp.resolve("index"));
        IndexMetrics metrics = new IndexMetrics(index, "pets")) {
      metrics.bindTo(registry);
      index.add(
          List.of(
              new Document("a", Words.encode("cats")), new Document("b", Words.encode("dogs"))));
      index.update("a", Map.of("n", 1));
      index.delete("b");
      Files.move(temp.resolve("index"), temp.resolve("moved"));
      assertThatThrownBy(() -> index.delete("a")).isInstanceOf(IOException.class);
      assertThatThrownBy(index::retrain).isInstanceOf(IOException.class);

      assertThat(registry.get("jgem.write").timer().count()).isEqualTo(3);
      assertThat(
              Stream.of("added", "updated", "deleted")
                  .map(
                      change ->
                          registry
                              .get("jgem.write.documents")
                              .tag("change", change)
                              .counter()
                              .count()))
          .containsExactly(2.0, 1.0, 1.0);
      assertThat(registry.get("jgem.write.failures").counter().count()).isEqualTo(1);
      assertThat(registry.get("jgem.maintenance.failures").counter().count())
          .isGreaterThanOrEqualTo(1);
    }
  }
}
