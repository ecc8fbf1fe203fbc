package dev.jgem.internal.search.plan;

import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;

/**
 * Measures how long the stages of one searcher's recent searches took, and uses those times to fit
 * a plan to a deadline. A narrow search that finishes finds far more hits than a wide one that is
 * stopped half way. Only the thread that runs the search may call it.
 */
public final class DeadlineCostModel {
  /** The share of its time that a search may spend on its tables and candidates. */
  private static final double FIRST_STAGES_SHARE = 0.5;

  /** The time by which the stages before the rerank may overrun their deadline. */
  private static final long OVERRUN_NANOS = 60_000;

  /** The time to score one document exactly against one panel of the query. */
  private double exactNanos = 15_000;

  /** The time for one unit of {@link SearchPlan#cost}, or 0 until it has been measured. */
  private double unitNanos;

  /** Narrows a plan that is too slow to finish within {@code nanos}, and returns whether it did. */
  public boolean narrowToFit(SearchPlan plan, QueryTokens query, long nanos) {
    double share = FIRST_STAGES_SHARE * (double) nanos / (unitNanos * plan.cost(query.tokens));
    if (share < 1) {
      plan.narrow(share);
    }
    return share < 1;
  }

  /**
   * Returns the time to reserve for scoring k documents exactly. The earlier stages must leave this
   * time, because only a document with an exact score can be returned.
   */
  public long rerankNanos(SearchPlan plan, QueryTokens query) {
    return OVERRUN_NANOS + (long) (1.1 * plan.k * exactNanos * query.panelCount);
  }

  /**
   * Records the time that the tables and candidates took. If the deadline stopped them, so that
   * {@code ended} is false, the time is only a lower bound and can only raise the estimate.
   */
  public void sawFirstStages(SearchPlan plan, QueryTokens query, long nanos, boolean ended) {
    double cost = plan.cost(query.tokens);
    if (cost > 0 && (ended || (double) nanos > unitNanos * cost)) {
      unitNanos = updated(unitNanos, (double) nanos / cost);
    }
  }

  /** Records the time that a finished search spent on exact scores. */
  public void sawRerank(SearchCounters work, QueryTokens query) {
    if (work.reranked > 0) {
      exactNanos =
          updated(exactNanos, (double) work.rerankNanos / work.reranked / query.panelCount);
    }
  }

  /**
   * Updates a moving average. The average rises slowly, so that one pause of the JVM does not
   * narrow the next searches. A far lower measurement replaces it at once, which undoes such a
   * pause.
   */
  private static double updated(double average, double latest) {
    return average == 0 || latest < average / 4
        ? latest
        : average + (Math.min(latest, 2 * average) - average) / 8;
  }
}
