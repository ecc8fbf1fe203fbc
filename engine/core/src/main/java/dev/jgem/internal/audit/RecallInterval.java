package dev.jgem.internal.audit;

import java.util.Map;

/**
 * The mean recall of a sample of searches, with a confidence interval of at least 95%.
 *
 * <p>Each search is one observation, since the hits of a query are found or missed together. The
 * recalls are skewed: most are 1 and a few may be 0. An interval from the sample's variance is then
 * too narrow, and has no width at all after a perfect run. This one is built by betting, and holds
 * for any distribution between 0 and 1 and any number of observations.
 *
 * <p>To test a candidate mean m, a bettor stakes a fixed share of its wealth on each search, and
 * gets back the stake times recall / m. If the true mean is at most m, the expected wealth never
 * exceeds the initial one. By Markov's inequality the wealth then grows 40-fold with a chance of at
 * most 1 in 40, and the lower bound is the largest m at which it did. The best share depends on the
 * variance, so the wealth is split evenly among several. The upper bound is the same bet on the
 * misses.
 */
public record RecallInterval(double mean, double lower, double upper) {
  /** Each bound may be wrong once in this many samples. */
  private static final double REJECTING_WEALTH = 40;

  /** The number of shares that are staked: all, a half, a quarter and so on. */
  private static final int STAKES = 8;

  private static final int BISECTIONS = 24;

  /** Computes the interval from the number of searches that had each recall, of at least one. */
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

  /** The wealth falls as the candidate rises, and is at most 1 at the sample's own mean. */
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
