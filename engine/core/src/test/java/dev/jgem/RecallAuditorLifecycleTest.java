package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;

/** Checks which searches an auditor picks, what it reports, and how it starts and closes. */
class RecallAuditorLifecycleTest extends RecallAuditorTestBase {
  @Test
  void auditsAreRecordedAsAuditsAndOnlyOfCompleteApproximateSearches() throws IOException {
    AtomicInteger heard = new AtomicInteger();
    double truth;
    try (Recording recording = new Recording();
        Index index = Index.open(folder)) {
      recording.start();
      index.addListener((_, _, _) -> heard.incrementAndGet());
      try (RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
        index.searchExact(QUERY, 10);
        index.rerank(QUERY, List.of("d1"));
        index.search(QUERY, SearchOptions.builder().timeout(Duration.ZERO).build());
        index.search(QUERY, SearchOptions.builder().filter(Filter.exists("none")).build());
        index.searches().unobserved(QUERY, SearchOptions.defaults());
        truth = trueRecall(QUERY, audited(index, auditor, QUERY, STARVED), false);
        await(() -> auditorThreads().getFirst().getState() == Thread.State.WAITING);
        assertThat(settled(auditor)).isEqualTo(1);
      }
      recording.dump(temp.resolve("events.jfr"));
    }
    Map<String, List<RecordedEvent>> events =
        RecordingFile.readAllEvents(temp.resolve("events.jfr")).stream()
            .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
    assertThat(heard).hasValue(5);
    assertThat(events.get("dev.jgem.Search")).hasSize(5);
    assertThat(events.get("dev.jgem.RecallAudit")).hasSize(1);
    RecordedEvent audit = events.get("dev.jgem.RecallAudit").getFirst();
    assertThat(audit.getString("index")).isEqualTo(folder.toString());
    assertThat(audit.getDouble("searchRecall")).isEqualTo(truth);
    assertThat(audit.getDouble("recall")).isEqualTo(truth);
    assertThat(audit.getDouble("lowerBound")).isLessThan(audit.getDouble("upperBound"));
    assertThat(audit.getDouble("aim")).isEqualTo(0.95);
    assertThat(audit.getBoolean("exact")).isTrue();
  }

  @Test
  void onlyTheStatedShareOfSearchesIsPicked() throws IOException {
    try (Index index = Index.open(folder);
        RecallAuditor auditor =
            RecallAuditor.start(index, everySearch().searchShare(0.1).build())) {
      for (int i = 0; i < 1000; i++) {
        index.search(QUERY, STARVED);
      }
      await(() -> settled(auditor) >= 40);
      assertThat(settled(auditor)).isLessThan(170);
    }
  }

  @Test
  void anIndexHasOneAuditorWhichAListenerMayClose() throws IOException, InterruptedException {
    RecallAuditOptions options = everySearch().build();
    Index index = Index.open(folder);
    RecallAuditor.start(index, options).close();
    RecallAuditor auditor = RecallAuditor.start(index, options);
    assertThatThrownBy(() -> RecallAuditor.start(index, options)).hasMessageContaining("already");
    Thread thread = auditorThreads().getFirst();
    auditor.addListener(_ -> List.of().getFirst());
    auditor.addListener(_ -> assertThat(1).isZero());
    auditor.addListener(_ -> index.close());
    index.search(QUERY, 10);
    thread.join();
    assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("listener threw"));
    assertThatThrownBy(() -> RecallAuditor.start(index, options)).hasMessageContaining("closed");
    auditor.close();
    assertThat(auditor.report().audits()).isEqualTo(1);
  }

  @Test
  void optionsOutOfRangeAreRefused() {
    RecallAuditOptions.Builder builder = RecallAuditOptions.builder();
    for (double share : new double[] {0, -1, 1.01, Double.NaN}) {
      assertThatThrownBy(() -> builder.searchShare(share))
          .isInstanceOf(InvalidInputException.class);
      assertThatThrownBy(() -> builder.coreShare(share)).isInstanceOf(InvalidInputException.class);
    }
    assertThatThrownBy(() -> builder.window(0)).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> builder.maxExactTokens(-1)).isInstanceOf(InvalidInputException.class);
  }
}
