package dev.jgem.internal.search.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import org.junit.jupiter.api.Test;

class SearchPlannerTest {
  private static final int DOCUMENTS = 100_000;
  private static final IndexShape SHAPE =
      IndexShape.empty(128, MetricCode.COSINE, StorageCode.F16, GraphCode.FAST, 24)
          .with(AppendedCounts.ofDocuments(DOCUMENTS, 100L * DOCUMENTS, 0, 0))
          .with(BaseSizes.of(DOCUMENTS, DOCUMENTS, 32_768, 1024, 0));

  private static SearchPlan plan(int tokens) {
    return new SearchPlanner(SearchPlanner.BALANCED, SHAPE, 10, tokens).auto();
  }

  /** On real text, two joined questions need about this much more to reach the effort's recall. */
  @Test
  void aQueryOfTwiceTheUsualLengthIsSearchedMoreBroadly() {
    SearchPlan usual = plan(16);
    SearchPlan twice = plan(32);
    assertThat(twice.lists).isGreaterThanOrEqualTo(2 * usual.lists);
    assertThat(twice.firstCandidates).isGreaterThan(usual.firstCandidates * 4 / 3);
    assertThat(twice.rescoreRisk).isLessThan(0.6f * usual.rescoreRisk);
    assertThat(plan(320).rescoreRisk).isLessThan(usual.rescoreRisk / 4);
  }
}
