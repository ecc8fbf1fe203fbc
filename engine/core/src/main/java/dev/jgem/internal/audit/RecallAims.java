package dev.jgem.internal.audit;

import dev.jgem.internal.search.plan.SearchPlanner;

/** Gives the recall that each effort level aims at, and groups nearby levels for auditing. */
public final class RecallAims {
  private static final double FAST_MISSES = 0.10;
  private static final double BALANCED_MISSES = 0.05;
  private static final double ACCURATE_MISSES = 0.01;

  /** Stops a floating-point error from rounding a whole tenth down to the tenth below. */
  private static final double ROUNDING_SLACK = 1e-9;

  private RecallAims() {}

  /**
   * Returns the aim of an effort level, to four decimals. Between and beyond the three named
   * efforts, the share of missed hits changes geometrically.
   */
  public static double of(double level) {
    double ratio =
        (level < SearchPlanner.BALANCED ? FAST_MISSES : ACCURATE_MISSES) / BALANCED_MISSES;
    double misses = BALANCED_MISSES * Math.pow(ratio, Math.abs(level - SearchPlanner.BALANCED));
    return Math.rint((1 - misses) * 10_000) / 10_000;
  }

  /**
   * Rounds a level down to a tenth, which bounds the number of windows and meters. Rounding down
   * means that no search is held to a higher aim than its own.
   */
  public static double groupLevel(double level) {
    return Math.floor(level * 10 + ROUNDING_SLACK) / 10;
  }
}
