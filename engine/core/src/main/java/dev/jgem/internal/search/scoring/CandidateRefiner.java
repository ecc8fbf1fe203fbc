package dev.jgem.internal.search.scoring;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;

/**
 * Gives candidates better scores, best first, until the rest are unlikely to reach the top k.
 *
 * <p>The differences between the two scores so far give the error of the rough one, for this query
 * on this data. From that follows the chance that each remaining candidate beats the k-th best, and
 * the sum of those chances is the number of hits that stopping would lose.
 */
public final class CandidateRefiner {
  /** Documents before the errors are trusted. */
  private static final int MIN_SAMPLE = 12;

  /** The documents that were refined, with their better scores. */
  public final CandidateList refined = new CandidateList();

  /** The best k of them, and of those from earlier shards and attempts, which raise the bar. */
  public final ResultHeap best = new ResultHeap();

  private final ParallelScoring scoring;
  private final SearchScope scope;
  private ScoreErrors errors = new ScoreErrors();

  public CandidateRefiner(ParallelScoring scoring, SearchScope scope) {
    this.scoring = scoring;
    this.scope = scope;
  }

  /**
   * Refines the first of some sorted candidates: {@code usual} of them, k at least, unless earlier
   * shards have set a bar, and never fewer than {@code demanded}. It adds their errors to those
   * that are known.
   */
  public void start(CandidateList rough, int usual, int demanded, ScoreErrors known) {
    refined.reset(rough.documents.length);
    errors = known;
    int count =
        best.floor() == ScoreKeys.NONE || scope.base == 0 ? usual : Math.min(usual, MIN_SAMPLE);
    refine(rough, Math.min(rough.size, Math.max(count, demanded)));
  }

  /** Goes on until it expects to lose no more than so many hits, or has refined {@code most}. */
  public void proceed(CandidateList rough, double misses, int most) {
    int end = Math.min(rough.size, most);
    while (refined.size < end
        && (refined.size < MIN_SAMPLE || expectedHits(rough) > misses)
        && !scope.deadline.cuts()) {
      refine(rough, Math.min(end, refined.size + ((2 + refined.size / 6) & ~1)));
    }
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

  /** The score that a document must beat to be among the best k. */
  public double bar() {
    return best.floor() == ScoreKeys.NONE
        ? Double.NEGATIVE_INFINITY
        : ScoreKeys.score(best.floor());
  }

  private double expectedHits(CandidateList rough) {
    return errors.expectedAbove(bar(), rough.scores, refined.size, rough.size, errors.variance());
  }
}
