package dev.jgem.internal.search.scoring;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;

/**
 * Refines candidates, which means giving them a more accurate score, best first, until the rest are
 * unlikely to reach the top k. Both the rescoring and the exact rerank work this way.
 *
 * <p>The candidates refined so far have both scores, and so show how much the rough score errs for
 * this query on this data. Those errors give each remaining candidate's chance to beat the k-th
 * best score. The sum of the chances is the number of hits that stopping would be expected to miss.
 *
 * <p>Only the thread that runs the search may call this class.
 */
public final class CandidateRefiner {
  /** The documents that were refined, with their better scores. */
  public final CandidateList refined = new CandidateList();

  /**
   * The best k refined documents, including those of earlier shards and attempts. The lowest of
   * their scores is the bar.
   */
  public final ResultHeap best = new ResultHeap();

  private final ParallelScoring scoring;
  private final SearchScope scope;
  private ScoreErrors errors = new ScoreErrors();

  public CandidateRefiner(ParallelScoring scoring, SearchScope scope) {
    this.scoring = scoring;
    this.scope = scope;
  }

  /**
   * Starts on a new list, and refines its first candidates without checking the expected misses.
   *
   * @param rough the candidates with their rough scores, best first
   * @param usual the number to refine, at least k. In a later shard or with a minimum score, a
   *     small sample is enough if there is already a bar.
   * @param demanded the number to refine in any case, if the list has that many
   * @param known the errors seen so far, to which this refiner adds
   */
  public void start(CandidateList rough, int usual, int demanded, ScoreErrors known) {
    refined.reset(rough.documents.length);
    errors = known;
    int count =
        best.floor() == ScoreKeys.NONE
                || (scope.base == 0 && !scope.hasMinScore() && !known.isAssumed)
            ? usual
            : Math.min(usual, sampleSize());
    refine(rough, Math.min(rough.size, Math.max(count, demanded)));
  }

  /**
   * Refines more candidates, in growing batches, until at most {@code misses} hits are expected
   * among the rest, a total of {@code most} have been refined, or time runs out.
   */
  public void proceed(CandidateList rough, double misses, int most) {
    int end = Math.min(rough.size, most);
    while (refined.size < end
        && (refined.size < sampleSize() || expectedHits(rough) > misses * filledShare())
        && !scope.deadline.mustStop()) {
      refine(rough, Math.min(end, refined.size + ((2 + refined.size / 6) & ~1)));
    }
  }

  private int sampleSize() {
    return errors.isAssumed ? 0 : ScoreErrors.MIN_SAMPLE;
  }

  private void refine(CandidateList rough, int wanted) {
    int from = refined.size;
    System.arraycopy(rough.documents, from, refined.documents, from, wanted - from);
    int to = scoring.score(refined, from, wanted);
    for (int i = from; i < to; i++) {
      best.offer(ScoreKeys.of(refined.scores[i], scope.base + refined.documents[i]));
      errors.add(rough.scores[i], refined.scores[i]);
    }
    refined.size = to;
  }

  /**
   * Returns the score that a document must beat to be among the best k, or negative infinity while
   * there are fewer than k.
   */
  public double bar() {
    return best.floor() == ScoreKeys.NONE
        ? Double.NEGATIVE_INFINITY
        : ScoreKeys.score(best.floor());
  }

  /**
   * Returns the share of the k places that hits take, counting at least one, or 1 without a minimum
   * score. A search that will return few hits may miss as much fewer.
   */
  public double filledShare() {
    if (!scope.hasMinScore()) {
      return 1;
    }
    int filled = 0;
    for (int i = 0; i < best.capacity(); i++) {
      filled += ScoreKeys.score(best.slot(i)) >= scope.minScore ? 1 : 0;
    }
    return (double) Math.max(1, filled) / best.capacity();
  }

  private double expectedHits(CandidateList rough) {
    return errors.expectedAbove(bar(), rough.scores, refined.size, rough.size, errors.variance());
  }
}
