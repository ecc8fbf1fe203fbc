package dev.jgem.internal.search;

/**
 * Turns a risk into the number of hits that one shard may expect to lose in the search in hand. The
 * allowance shrinks where the estimates of those losses are known to be too hopeful, and grows when
 * wider attempts show that they were too gloomy.
 */
final class MissAllowance {
  /** The first shards face a lower bar than the final one, and so lose less than they expect. */
  private static final double SHARDS_SHARING_RISK = 2.6;

  /** A search that is expected to cost less than this takes smaller risks, as they save little. */
  private static final double CHEAP_NANOS = 500_000;

  /** A query whose mean error is this share of an outlier's limit fits the codebook as most do. */
  private static final double USUAL_ERROR = 0.515;

  /** The share of strange tokens that most queries have. A greater one counts as so much error. */
  private static final double USUAL_STRANGE_SHARE = 0.1;

  /** A query that fits worse divides its risks by this power of its relative error. */
  private static final double CAUTION_POWER = 4;

  /** The most by which a cheap search, or a query that fits badly, divides the risks. */
  private static final double MAX_CAUTION = 3.5;

  /** The most by which common outliers divide the risks. */
  private static final double MAX_OUTLIER_CAUTION = 8;

  /** The estimates start out as if they had foretold this many hits rightly. */
  private static final double PRIOR_HITS = 0.5;

  /** The hits that a risk of 1 stands for. */
  private double hitsAtStake;

  /** The same for the risk of a retry, which does not depend on how well the query fits. */
  private double retryHitsAtStake;

  /** The hits that the finished wider attempts were expected to find. */
  private double expectedHits;

  /** The hits that those attempts found. */
  private int foundHits;

  /** Begins a search for k hits, of which this shard holds its share. */
  void start(int k, int shards) {
    hitsAtStake = k * Math.min(1, SHARDS_SHARING_RISK / shards);
    retryHitsAtStake = hitsAtStake;
    expectedHits = 0;
    foundHits = 0;
  }

  /** Shrinks the allowance if the whole search is expected to be cheap. */
  void adaptToCost(double expectedNanos) {
    double caution = Math.clamp(CHEAP_NANOS / expectedNanos, 1, MAX_CAUTION);
    hitsAtStake /= caution;
    retryHitsAtStake /= caution;
  }

  /**
   * Shrinks the allowance where centroids say less than their errors so far suggest. That is so for
   * a query that fits the codebook badly, and for any query where outliers are common.
   *
   * @param meanError the query's, as a share of an outlier's limit
   * @param strangeShare the share of the query's tokens that lie about as far out as outliers
   * @param outlierCommonness as {@link OutlierPolicy#commonness} gives it
   */
  void adaptToFit(double meanError, double strangeShare, double outlierCommonness) {
    double misfit = Math.max(0, meanError + strangeShare - USUAL_STRANGE_SHARE) / USUAL_ERROR;
    hitsAtStake /= Math.clamp(Math.pow(misfit, CAUTION_POWER), 1, MAX_CAUTION);
    hitsAtStake /= Math.clamp(outlierCommonness, 1, MAX_OUTLIER_CAUTION);
  }

  /** Notes how many hits a wider attempt was expected to find, and how many it found. */
  void noteAttempt(double expected, int found) {
    expectedHits += expected;
    foundHits += found;
  }

  /**
   * Returns the hits that a stage may expect to lose at some risk. The estimates of those losses
   * err on the safe side, the more so the more documents they sum over. So the allowance rises as
   * far as the wider attempts have found fewer hits than they were expected to.
   */
  double hits(float risk) {
    return risk * hitsAtStake * Math.max(1, (expectedHits + PRIOR_HITS) / (foundHits + PRIOR_HITS));
  }

  /** Returns the hits that a first attempt may be expected to have lost without a retry. */
  double hitsBeforeRetry(float risk) {
    return risk * retryHitsAtStake;
  }
}
