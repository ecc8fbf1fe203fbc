package dev.jgem.internal.search;

/**
 * Converts a risk, which is a share of the k hits, into the number of hits that one shard may
 * expect to miss in the current search.
 *
 * <p>The allowance shrinks in situations where {@link MissEstimate} is known to be too optimistic.
 * It grows when wider attempts find fewer hits than the estimate predicted. Only the thread that
 * runs the search may use it.
 */
final class MissAllowance {
  /**
   * Up to this many shards each get the whole allowance, and more shards divide that total among
   * them. The total may exceed one allowance because the first shards face a lower bar than the
   * final one, and so miss fewer hits than they estimate.
   */
  private static final double SHARDS_SHARING_RISK = 2.6;

  /**
   * A search with a lower expected cost than this takes smaller risks, since risks save it little.
   */
  private static final double CHEAP_NANOS = 500_000;

  /** The mean error of a typical query, as a share of the error at which a token is an outlier. */
  private static final double USUAL_ERROR = 0.515;

  /**
   * A typical query's share of strange tokens. The difference from it is added to the mean error.
   */
  private static final double USUAL_STRANGE_SHARE = 0.1;

  /** A query whose error is r times the usual one divides its risks by r to this power. */
  private static final double CAUTION_POWER = 4;

  /** The largest divisor of the risks for a cheap search. */
  private static final double MAX_CHEAP_CAUTION = 3.5;

  /** The largest divisor of the risks for a query that fits badly. */
  private static final double MAX_MISFIT_CAUTION = 6;

  /** The largest divisor of the risks for an index in which outliers are common. */
  private static final double MAX_OUTLIER_CAUTION = 8;

  /** Added to both the expected and the found hits, so that their ratio starts at 1. */
  private static final double PRIOR_HITS = 0.5;

  /** The number of misses that a risk of 1 allows. */
  private double hitsAtStake;

  /** Like {@link #hitsAtStake}, but for the retry risk, which ignores how well the query fits. */
  private double retryHitsAtStake;

  /** The number of hits that the finished wider attempts were expected to find. */
  private double expectedHits;

  /** The number of hits that the finished wider attempts did find. */
  private int foundHits;

  /** Begins a search for k hits that are spread over the given number of shards. */
  void start(int k, int shards) {
    hitsAtStake = k * Math.min(1, SHARDS_SHARING_RISK / shards);
    retryHitsAtStake = hitsAtStake;
    expectedHits = 0;
    foundHits = 0;
  }

  /** Shrinks the allowance if the whole search is expected to be cheap. */
  void adaptToCost(double expectedNanos) {
    double caution = Math.clamp(CHEAP_NANOS / expectedNanos, 1, MAX_CHEAP_CAUTION);
    hitsAtStake /= caution;
    retryHitsAtStake /= caution;
  }

  /**
   * Shrinks the allowance where centroid scores are less reliable than their observed errors
   * suggest. That is so for a query that fits the codebook badly, and for every query on an index
   * in which outliers are common.
   *
   * @param meanError the mean squared distance of the query's tokens from their best centroids, as
   *     a share of the error at which a token is an outlier
   * @param strangeShare the share of the query's tokens that are strange
   * @param outlierCommonness the result of {@link OutlierPolicy#commonness}
   * @param isOutranked whether the bad fit more likely means that the shard has no hits, which
   *     takes the square root of the caution
   */
  void adaptToFit(
      double meanError, double strangeShare, double outlierCommonness, boolean isOutranked) {
    double misfit = Math.max(0, meanError + strangeShare - USUAL_STRANGE_SHARE) / USUAL_ERROR;
    double caution =
        Math.clamp(Math.pow(misfit, CAUTION_POWER), 1, MAX_MISFIT_CAUTION)
            * Math.clamp(outlierCommonness, 1, MAX_OUTLIER_CAUTION);
    hitsAtStake /= isOutranked ? Math.sqrt(caution) : caution;
  }

  /** Notes how many hits a wider attempt was expected to find, and how many it found. */
  void noteAttempt(double expected, int found) {
    expectedHits += expected;
    foundHits += found;
  }

  /**
   * Returns the number of hits that a stage may expect to miss at the given risk.
   *
   * <p>Estimates of misses tend to be too high, especially when they sum over many documents. So if
   * the wider attempts found fewer hits than predicted, the allowance grows by the same ratio.
   */
  double hits(float risk) {
    return risk * hitsAtStake * Math.max(1, (expectedHits + PRIOR_HITS) / (foundHits + PRIOR_HITS));
  }

  /**
   * Returns the estimated misses that a first attempt may have without causing a second attempt.
   */
  double hitsBeforeRetry(float risk) {
    return risk * retryHitsAtStake;
  }
}
