package dev.jgem.internal.search;

import dev.jgem.internal.search.scoring.ScoreErrors;
import dev.jgem.internal.search.state.CandidateList;

/**
 * Estimates how many hits an attempt missed in one shard. It keeps scores rather than a count, so
 * that the estimate can be repeated after other shards have raised the bar.
 *
 * <p>Misses come from two groups of documents.
 *
 * <ul>
 *   <li><b>Unrefined</b> candidates got only their qCH. The observed errors of qCH give each one's
 *       chance to beat the bar, and the sum of the chances is the estimate.
 *   <li><b>Unlisted</b> documents never became candidates, so they have no score. Their hits are
 *       extrapolated from the last two batches of candidates, each of which about doubled the
 *       number of candidates. If the last batch is expected to hold r times the hits of the batch
 *       before, further doublings are assumed to continue at that ratio, and the estimate is the
 *       sum of that geometric series.
 * </ul>
 *
 * <p>Only the thread that runs the search may use it.
 */
final class MissEstimate {
  /**
   * The unlisted hits are estimated at no less than this multiple of the hits in the last batch.
   */
  private static final double MIN_FACTOR = 0.8;

  /**
   * The unlisted hits are estimated at no more than this multiple of the hits in the last batch.
   */
  private static final double MAX_FACTOR = 2;

  /**
   * Scales the ratio between two batches. The long tails of the error model make hits seem to thin
   * out more slowly than they do.
   */
  private static final double DECAY_CORRECTION = 0.7;

  /**
   * The error variance is taken to be at least this share of the variance of the last batch's
   * scores. If qCH is very accurate, a batch may hold no hit by mere chance, and this extra noise
   * lets the documents just below the bar count.
   */
  private static final double SMOOTHING = 0.5;

  /**
   * The candidates' order is weak if they lead a sample of all documents by less than this share of
   * the lead that a perfect order would give.
   */
  private static final double WEAK_ORDER = 0.64;

  /** The last batch of candidates, which is about their later half, sorted by qCH. */
  private CandidateList latestBatch = new CandidateList();

  /** The batch before {@link #latestBatch}, about half as long, sorted by qCH. */
  private CandidateList previousBatch = new CandidateList();

  /**
   * The errors of qCH against the residual score, or against the exact score if there is no
   * rescoring. The errors are kept from one attempt to the next, because a later attempt skips the
   * hits already found, whose errors are the largest.
   */
  final ScoreErrors chamferErrors = new ScoreErrors();

  /** The errors of the residual score against the exact score, also kept between attempts. */
  final ScoreErrors residualErrors = new ScoreErrors();

  /** The candidates that have only their qCH, best first. */
  final CandidateList unrefined = new CandidateList();

  /** The least error variance that {@link #unlistedAbove} assumes; see {@link #SMOOTHING}. */
  private double smoothingVariance;

  /** Forgets the last attempt's candidates, so that both estimates are 0. Keeps the errors. */
  void clear() {
    latestBatch.size = 0;
    unrefined.size = 0;
  }

  /** Records the next batch of candidates, which is about as long as all earlier ones together. */
  void noteLatest(CandidateList candidates, int from, int to) {
    CandidateList spare = previousBatch;
    previousBatch = latestBatch;
    latestBatch = spare;
    latestBatch.copy(candidates, from, to);
    latestBatch.sortRoughly(0);
    smoothingVariance = SMOOTHING * latestBatch.scoreVariance();
  }

  /**
   * Returns whether the last batch of candidates scores hardly better than arbitrary documents. If
   * so, many hits probably lie beyond the candidates, more than the trend suggests.
   *
   * @param sample documents from all over the shard, with their qCH
   * @param matches the number of documents that the search may return
   */
  boolean isOrderWeak(CandidateList sample, int matches) {
    // In a perfect order, this share of the documents would rank above the middle of the last
    // batch. perfectLead approximates how many standard deviations above the mean that rank lies.
    double share = Math.min(1, 1.5 * latestBatch.size / matches);
    double perfectLead = Math.sqrt(-2 * Math.log(share)) - 0.7;
    return latestBatch.meanScore() - sample.meanScore()
        < WEAK_ORDER * perfectLead * Math.sqrt(sample.scoreVariance());
  }

  /** Returns how many documents that never became candidates are expected to beat the bar. */
  double unlistedAbove(double bar) {
    double variance = Math.max(errorVariance(), smoothingVariance);
    double latestHits = expectedAbove(bar, latestBatch, variance);
    if (latestHits == 0) {
      return 0;
    }
    double decay = DECAY_CORRECTION * latestHits / expectedAbove(bar, previousBatch, variance);
    return latestHits
        * (decay < 1 ? Math.clamp(decay / (1 - decay), MIN_FACTOR, MAX_FACTOR) : MAX_FACTOR);
  }

  /**
   * Returns whether the residual scores have over half the error variance of qCH. They usually have
   * far less.
   */
  boolean areResidualsRough() {
    return residualErrors.variance() > chamferErrors.variance() / 2;
  }

  /** Counts the exactly scored documents that reach the bar and belong to the last batch. */
  int lateHits(CandidateList scored, double bar) {
    int hits = 0;
    for (int i = 0; i < scored.size; i++) {
      hits += scored.scores[i] >= bar && latestBatch.contains(scored.documents[i]) ? 1 : 0;
    }
    return hits;
  }

  /** Returns how many candidates that have only their qCH are expected to beat the bar. */
  double unrefinedAbove(double bar) {
    return expectedAbove(bar, unrefined, errorVariance());
  }

  private double errorVariance() {
    return chamferErrors.variance() + residualErrors.variance();
  }

  private double expectedAbove(double bar, CandidateList rough, double variance) {
    return chamferErrors.expectedAbove(
        bar - residualErrors.mean(), rough.scores, 0, rough.size, variance);
  }
}
