package dev.jgem.internal.search;

import dev.jgem.internal.search.scoring.ScoreErrors;
import dev.jgem.internal.search.state.CandidateList;

/**
 * Estimates the hits that an attempt left behind in one shard, against whatever bar the whole
 * search reaches later.
 *
 * <p>It counts the candidates that were never scored closely, and the documents that were never
 * candidates. Nothing is known of the latter, but they continue the trend of the candidates. If
 * each doubling of those is expected to bring some share of the hits that the one before brought,
 * the hits that are still to come are the sum of that geometric series.
 */
final class MissEstimate {
  /**
   * The hits after the candidates are taken to be between so many times those of their later half.
   */
  private static final double MIN_FACTOR = 0.8;

  private static final double MAX_FACTOR = 2;

  /**
   * The long tails of the errors' curve make the hits seem to thin out more slowly than they do.
   */
  private static final double DECAY_CORRECTION = 0.7;

  /**
   * Where qCH hardly errs, a stretch of candidates may hold no hit by mere chance. So its scores
   * are blurred by at least this share of their own variance, which lets the near misses count.
   */
  private static final double SMOOTHING = 0.5;

  /** The candidates' order is weak if it gains less than this share of what a perfect one would. */
  private static final double WEAK_ORDER = 0.64;

  /** The later half of the candidates, and the quarter before it, each in the order of its qCH. */
  private CandidateList latest = new CandidateList();

  private CandidateList earlier = new CandidateList();

  /**
   * The errors of qCH against the residuals' score, and of that against the exact one. They outlast
   * an attempt, since the next one no longer sees the hits, whose errors are the largest.
   */
  final ScoreErrors chamferErrors = new ScoreErrors();

  final ScoreErrors residualErrors = new ScoreErrors();

  /** The candidates that have their qCH alone, best first. */
  final CandidateList unrefined = new CandidateList();

  /** The least variance by which the scores of the later candidates are blurred. */
  private double smoothingVariance;

  /** Says that nothing was left behind. */
  void clear() {
    latest.size = 0;
    unrefined.size = 0;
  }

  /** Notes the next stretch of candidates, which is about as long as all before it. */
  void noteLatest(CandidateList candidates, int from, int to) {
    CandidateList spare = earlier;
    earlier = latest;
    latest = spare;
    latest.copy(candidates, from, to);
    latest.sortRoughly(0);
    smoothingVariance = SMOOTHING * latest.scoreVariance();
  }

  /**
   * Whether the later candidates are hardly better than any other documents. The hits are then
   * likely to go on well past them, and more of them than the trend suggests.
   *
   * @param sample the qCH of documents from all over the shard
   * @param matches the documents that the search may return
   */
  boolean isOrderWeak(CandidateList sample, int matches) {
    // In a perfect order, the middle of the later half would lie about so many deviations ahead.
    double share = Math.min(1, 1.5 * latest.size / matches);
    double perfectLead = Math.sqrt(-2 * Math.log(share)) - 0.7;
    return latest.meanScore() - sample.meanScore()
        < WEAK_ORDER * perfectLead * Math.sqrt(sample.scoreVariance());
  }

  /** The documents that were never candidates, and are expected to beat an exact score. */
  double unlistedAbove(double bar) {
    double variance = Math.max(errorVariance(), smoothingVariance);
    double last = expectedAbove(bar, latest, variance);
    if (last == 0) {
      return 0;
    }
    double decay = DECAY_CORRECTION * last / expectedAbove(bar, earlier, variance);
    return last
        * (decay < 1 ? Math.clamp(decay / (1 - decay), MIN_FACTOR, MAX_FACTOR) : MAX_FACTOR);
  }

  /**
   * Whether the residuals' scores err nearly as much as qCH does, where they usually err far less.
   */
  boolean areResidualsRough() {
    return residualErrors.variance() > chamferErrors.variance() / 2;
  }

  /** The number of documents, among some with exact scores, that reach the bar and came late. */
  int lateHits(CandidateList scored, double bar) {
    int hits = 0;
    for (int i = 0; i < scored.size; i++) {
      hits += scored.scores[i] >= bar && latest.contains(scored.documents[i]) ? 1 : 0;
    }
    return hits;
  }

  /** The same for the candidates that were never scored closely. */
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
