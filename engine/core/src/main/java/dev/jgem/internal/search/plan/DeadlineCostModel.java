package dev.jgem.internal.search.plan;

import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;

/**
 * What a searcher's stages have lately cost, by which it fits a plan to a deadline. A narrow search
 * that runs to its end finds far more than a wide one that is stopped half way.
 */
public final class DeadlineCostModel {
  /** The share of its time that a search may spend on its tables and candidates. */
  private static final double FIRST_STAGES_SHARE = 0.5;

  /** By how much the stages before the rerank may overrun their own end. */
  private static final long OVERRUN_NANOS = 60_000;

  /** For a document and a panel of the query. */
  private double exactNanos = 15_000;

  /** For a unit of {@link SearchPlan#cost}, or 0 while it is unknown. */
  private double unitNanos;

  /** Narrows a plan that has no hope of ending in time, and returns whether it did. */
  public boolean fit(SearchPlan plan, QueryTokens query, long nanos) {
    double share = FIRST_STAGES_SHARE * (double) nanos / (unitNanos * plan.cost(query.tokens));
    if (share < 1) {
      plan.narrow(share);
    }
    return share < 1;
  }

  /** Only an exact score makes a hit, so the earlier stages leave this long for k of those. */
  public long rerankNanos(SearchPlan plan, QueryTokens query) {
    return OVERRUN_NANOS + (long) (1.1 * plan.k * exactNanos * query.panelCount);
  }

  /** Stages that were stopped tell only the least that they would have cost. */
  public void sawFirstStages(SearchPlan plan, QueryTokens query, long nanos, boolean ended) {
    double cost = plan.cost(query.tokens);
    if (cost > 0 && (ended || (double) nanos > unitNanos * cost)) {
      unitNanos = updated(unitNanos, (double) nanos / cost);
    }
  }

  public void sawRerank(SearchCounters work, QueryTokens query) {
    if (work.reranked > 0) {
      exactNanos =
          updated(exactNanos, (double) work.rerankNanos / work.reranked / query.panelCount);
    }
  }

  /**
   * It rises slowly, or one pause of the JVM would spoil the next searches, and drops at once after
   * it.
   */
  private static double updated(double known, double latest) {
    return known == 0 || latest < known / 4
        ? latest
        : known + (Math.min(latest, 2 * known) - known) / 8;
  }
}
