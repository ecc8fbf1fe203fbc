package dev.jgem.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ShardProgressTest {
  private static final int DOCUMENTS = 1_000_000;
  private static final int K = 10;
  private static final int TOKENS = 16;
  private static final float BAR = 8;
  private static final IndexShape LARGE =
      IndexShape.empty(128, MetricCode.COSINE, StorageCode.F16, GraphCode.FAST, 24)
          .with(AppendedCounts.ofDocuments(DOCUMENTS, 100L * DOCUMENTS, 0, 0))
          .with(BaseSizes.of(DOCUMENTS, DOCUMENTS, 131_072, 4096, 0));

  @Test
  void manyTinyChancesDoNotProlongASearchWhoseLastAttemptFoundNothing() {
    assertThat(afterWiderAttempt(BAR, 0.1).isUnsettled(BAR, 1)).isFalse();
  }

  @Test
  void theSameChancesCountWhileAttemptsStillRaiseTheBar() {
    assertThat(afterWiderAttempt(BAR - 0.01, 0.1).isUnsettled(BAR, 1)).isTrue();
  }

  @Test
  void theSameChancesCountIfTheRescoringIsRough() {
    assertThat(afterWiderAttempt(BAR, 0.3).isUnsettled(BAR, 1)).isTrue();
  }

  /** Returns a search whose second attempt left 100,000 candidates far below the bar unrefined. */
  private static ShardProgress afterWiderAttempt(double barBefore, double residualError) {
    ShardProgress progress = new ShardProgress(LARGE);
    progress.start(
        new SearchPlanner(SearchPlanner.BALANCED, LARGE, K, TOKENS).auto(),
        new SearchCostModel(LARGE, DOCUMENTS, TOKENS),
        K,
        1,
        Long.MAX_VALUE);
    for (int i = 0; i < 100; i++) {
      int sign = i % 2 == 0 ? 1 : -1;
      progress.misses.chamferErrors.add(7, 7 + 0.3 * sign);
      progress.misses.residualErrors.add(7, 7 + residualError * sign);
    }
    leaveUnrefined(progress, 300);
    progress.widen(barBefore);
    leaveUnrefined(progress, 100_000);
    progress.noteOutcome(new CandidateList(), BAR);
    return progress;
  }

  private static void leaveUnrefined(ShardProgress progress, int count) {
    CandidateList unrefined = progress.misses.unrefined;
    unrefined.reset(count);
    Arrays.fill(unrefined.scores, BAR - 1.5f);
    unrefined.size = count;
  }
}
