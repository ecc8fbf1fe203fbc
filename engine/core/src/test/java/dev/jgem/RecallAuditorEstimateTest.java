package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the auditor's estimates with the recall that brute force gives. */
class RecallAuditorEstimateTest extends RecallAuditorTestBase {
  @Test
  void theAuditorMeasuresTheTrueRecallWarnsOnceAndSeesARecovery() throws IOException {
    try (Index index = Index.open(folder);
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().window(40).build())) {
      assertThat(auditor.report().estimates()).isEmpty();
      double truth = auditAll(index, auditor, STARVED);
      RecallEstimate low = lastEstimate(auditor);
      assertThat(low.recall()).isCloseTo(truth, within(1e-9)).isLessThan(0.85);
      assertThat(truth).isStrictlyBetween(low.lowerBound(), low.upperBound());
      assertThat(low.exactAudits()).isEqualTo(40);
      assertThat(low.belowAim()).isTrue();
      assertThat(warnings)
          .singleElement()
          .asString()
          .contains(folder.toString(), "effort level 1.0", "below the aim of 0.95");

      truth = auditAll(index, auditor, SearchOptions.builder().ef(1500).rerank(1500).build());
      assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9));
      assertThat(lastEstimate(auditor).belowAim()).isFalse();
      assertThat(auditor.report().audits()).isEqualTo(80);
      assertThat(auditor.report().busyNanos()).isPositive();
      assertThat(warnings).hasSize(1);
    }
  }

  @Test
  void aFilterAppliesToTheAuditAndDecidesWhetherItIsExact() throws IOException {
    try (Index index = Index.open(folder)) {
      RecallAuditOptions options =
          everySearch().window(40).maxExactTokens(index.info().tokens() * 3 / 4).build();
      try (RecallAuditor auditor = RecallAuditor.start(index, options)) {
        Filter even = Filter.equalTo("even", true);
        double truth = auditAll(index, auditor, STARVED.toBuilder().filter(even).build());
        assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9));
        assertThat(lastEstimate(auditor).exactAudits()).isEqualTo(40);

        truth = auditAll(index, auditor, STARVED);
        assertThat(lastEstimate(auditor).recall()).isBetween(truth - 1e-9, truth + 0.02);
        assertThat(lastEstimate(auditor).exactAudits()).isZero();

        audited(index, auditor, QUERY, SearchOptions.builder().effortLevel(3.5).build());
        assertThat(auditor.report().dropped()).isEqualTo(1);
      }
    }
  }

  @Test
  void shardsAreAuditedAsOneIndex() throws IOException {
    IndexOptions options = IndexOptions.builder().storage(Storage.F32).centroids(256).build();
    Index.build(temp.resolve("a"), 24, options, CORPUS.documents.stream().limit(700)).close();
    Index.build(temp.resolve("b"), 24, options, CORPUS.documents.stream().skip(700)).close();
    Shards.publish(temp, List.of("a", "b"));
    try (Index index = Index.open(temp);
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      double truth = auditAll(index, auditor, STARVED);
      assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9)).isLessThan(1);
    }
  }

  @Test
  void eachAimHasItsOwnEstimateAndATuningSetsTheDefault() throws IOException {
    try (Index index = writableCopy();
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      try (Batch batch = index.batch()) {
        batch.setTuning(new Tuning(Strategy.AUTO, 1.55));
        batch.commit();
      }
      for (String options : List.of("k=10", "strategy=scan", "effort=fast", "effort=accurate")) {
        audited(index, auditor, QUERY, SearchOptions.parse(options));
      }
      assertThat(auditor.report().estimates())
          .extracting(RecallEstimate::effortLevel, RecallEstimate::aim)
          .containsExactly(tuple(0.0, 0.9), tuple(1.0, 0.95), tuple(1.5, 0.9776), tuple(2.0, 0.99));
      assertThat(warnings).isEmpty();
    }
  }

  @Test
  void tiesAndFewMatchesDoNotCountAsMisses() throws IOException {
    try (Index index = writableCopy();
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      index.add(IntStream.range(0, 50).mapToObj(i -> new Document("twin" + i, QUERY)).toList());
      assertThat(audited(index, auditor, QUERY, SearchOptions.builder().rerank(10).build()))
          .allMatch(hit -> hit.id().startsWith("twin"));
      Filter three = Filter.ids(List.of("d1", "d2", "d3"));
      audited(
          index,
          auditor,
          QUERY,
          SearchOptions.builder().k(Integer.MAX_VALUE).filter(three).build());
      assertThat(lastEstimate(auditor).audits()).isEqualTo(2);
      assertThat(lastEstimate(auditor).recall()).isEqualTo(1);
    }
  }
}
