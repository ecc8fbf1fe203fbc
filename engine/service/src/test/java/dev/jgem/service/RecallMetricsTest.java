package dev.jgem.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.RecallAuditOptions;
import dev.jgem.RecallAuditor;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class RecallMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  private double gauge(String name, String effort) {
    return registry.get(name).tags("index", "pets", "effort", effort).gauge().value();
  }

  private double audits(String outcome) {
    return registry.get("jgem.recall.audits").tag("outcome", outcome).functionCounter().count();
  }

  @Test
  void levelsAuditedBeforeAndAfterBindingReachTheRegistry(@TempDir Path folder)
      throws IOException, InterruptedException {
    TokenVectors cats = Words.encode("cats");
    RecallAuditOptions options = RecallAuditOptions.builder().searchShare(1).coreShare(1).build();
    try (Index index = Words.index(folder, new Document("a", cats));
        RecallAuditor auditor = RecallAuditor.start(index, options);
        RecallMetrics metrics = new RecallMetrics(auditor, "pets")) {
      Semaphore first = new Semaphore(0);
      auditor.addListener(_ -> first.release());
      index.search(cats, SearchOptions.builder().effort(Effort.FAST).build());
      first.acquire();
      metrics.bindTo(registry);
      metrics.bindTo(registry);
      Semaphore later = new Semaphore(0);
      auditor.addListener(_ -> later.release());
      for (int i = 0; i < 10; i++) {
        index.search(cats, 1);
      }
      later.acquire(10);

      assertThat(gauge("jgem.recall.aim", "0.0")).isEqualTo(0.9);
      assertThat(gauge("jgem.recall.aim", "1.0")).isEqualTo(0.95);
      assertThat(gauge("jgem.recall.mean", "1.0")).isEqualTo(1);
      assertThat(gauge("jgem.recall.lower", "1.0")).isStrictlyBetween(0.0, 1.0);
      assertThat(gauge("jgem.recall.upper", "1.0")).isEqualTo(1);
      assertThat(gauge("jgem.recall.window", "1.0")).isEqualTo(10);
      assertThat(audits("exact")).isEqualTo(11);
      assertThat(audits("approximate")).isZero();
      assertThat(audits("dropped")).isZero();
      assertThat(registry.get("jgem.recall.busy").functionCounter().count()).isPositive();
    }
    assertThat(registry.getMeters()).isEmpty();
  }
}
