package dev.jgem.internal.audit;

import java.util.Map;

/**
 * The mean recall of a sample of searches, with a confidence interval of at least 95%.
 *
 * <p>Each search is one observation, because the hits of one query are not independent. The recalls
 * are skewed: most are 1 and a few may be 0. An interval from the sample's variance would be too
 * narrow, and would have no width at all if every recall were 1. This class uses the method known
 * as testing by betting, which is valid for any distribution between 0 and 1 and any number of
 * observations.
 *
 * <p>To test a candidate mean m, a bettor stakes a fixed share of its wealth on each search, and
 * gets back the stake times recall / m. If the true mean is at most m, the expected wealth never
 * exceeds the initial wealth. By Markov's inequality, the wealth then grows 40-fold with a
 * probability of at most 1 in 40. The lower bound is the largest m for which the wealth did grow
 * that much. The best share to stake depends on the variance, so the initial wealth is split evenly
 * among several shares. The upper bound comes from the same bet on 1 - recall.
 */
public record RecallInterval(double mean, double lower, double upper) {
  /**
   * The growth of wealth that rejects a mean. Each bound is wrong with probability at most 1/40.
   */
  private static final double REJECTING_WEALTH = 40;

  /** The number of different stakes, which are all of the wealth, a half, a quarter and so on. */
  private static final int STAKES = 8;

  private static final int BISECTIONS = 24;

  /**
   * Computes the interval from the number of searches with each recall. The map must not be empty.
   */
  public static RecallInterval of(Map<Double, Integer> searchesByRecall) {
    double[] recalls = new double[searchesByRecall.size()];
    double[] misses = new double[recalls.length];
    int[] counts = new int[recalls.length];
    double sum = 0;
    long searches = 0;
    int i = 0;
    for (Map.Entry<Double, Integer> entry : searchesByRecall.entrySet()) {
      recalls[i] = entry.getKey();
      misses[i] = 1 - recalls[i];
      counts[i] = entry.getValue();
      sum += recalls[i] * counts[i];
      searches += counts[i++];
    }
    double mean = sum / (double) searches;
    return new RecallInterval(
        mean, lowerBound(recalls, counts, mean), 1 - lowerBound(misses, counts, 1 - mean));
  }

  /**
   * Finds the largest rejected mean by bisection. Bisection works because the wealth falls as the
   * candidate mean rises, and is at most 1 at the sample's own mean.
   */
  private static double lowerBound(double[] values, int[] counts, double mean) {
    double rejected = 0;
    double plausible = mean;
    for (int step = 0; step < BISECTIONS && plausible > 0; step++) {
      double candidate = (rejected + plausible) / 2;
      if (wealth(values, counts, candidate) >= REJECTING_WEALTH) {
        rejected = candidate;
      } else {
        plausible = candidate;
      }
    }
    return rejected;
  }

  private static double wealth(double[] values, int[] counts, double candidate) {
    double total = 0;
    for (int halvings = 0; halvings < STAKES; halvings++) {
      double stake = Math.scalb(1.0, -halvings);
      double logWealth = 0;
      for (int i = 0; i < values.length; i++) {
        logWealth += counts[i] * Math.log(1 - stake + stake * values[i] / candidate);
      }
      total += Math.exp(logWealth);
    }
    return total / STAKES;
  }
}
