package dev.jgem.internal.search;

import dev.jgem.internal.team.Keys;
import dev.jgem.internal.team.ResultHeap;

/**
 * Gives candidates better scores, best first, until the rest are unlikely to reach the top k.
 *
 * <p>The differences between the two scores so far give the error of the rough one, for this query
 * on this data. From that follows the chance that each remaining candidate beats the k-th best, and
 * the sum of those chances is the number of hits that stopping would lose.
 */
final class Refinement {
  /** Documents before the errors are trusted. */
  private static final int MIN_SAMPLE = 12;

  /** A logistic curve with this slope has a variance of 1, and longer tails than a normal one. */
  private static final double LOGISTIC_SLOPE = Math.PI / Math.sqrt(3);

  /** The documents that were refined, with their better scores. */
  final Candidates refined = new Candidates();

  /** The best k of them, and of those of earlier shards, which raise the bar for later ones. */
  final ResultHeap best = new ResultHeap();

  private final Scoring scoring;
  private final Scope scope;
  private float riskShare;
  private double errorSum;
  private double squaredErrorSum;

  Refinement(Scoring scoring, Scope scope) {
    this.scoring = scoring;
    this.scope = scope;
  }

  /** Begins a query. */
  void reset(int k, int shards) {
    best.reset(k);
    // The first shards face a lower bar than the final one, and so lose less than they expect.
    riskShare = Math.min(1, 2.6f / shards);
  }

  /**
   * Refines the first of a shard's sorted candidates: {@code usual} of them, k at least, unless
   * earlier shards have set a bar, and never fewer than {@code demanded}.
   */
  void start(Candidates rough, int usual, int demanded) {
    refined.reset(rough.documents.length);
    errorSum = 0;
    squaredErrorSum = 0;
    int count = best.floor() == Keys.NONE ? usual : Math.min(usual, MIN_SAMPLE);
    refine(rough, Math.min(rough.size, Math.max(count, demanded)));
  }

  /** Goes on until it expects to lose no more than that share of the top k. */
  void proceed(Candidates rough, float missShare) {
    while (refined.size < rough.size
        && (refined.size < MIN_SAMPLE
            || expectedMisses(rough) > missShare * riskShare * best.capacity())
        && !scope.deadline.cuts()) {
      refine(rough, Math.min(rough.size, refined.size + ((2 + refined.size / 5) & ~1)));
    }
  }

  private void refine(Candidates rough, int wanted) {
    int from = refined.size;
    System.arraycopy(rough.documents, from, refined.documents, from, wanted - from);
    int to = scoring.score(refined, from, wanted);
    for (int i = from; i < to; i++) {
      best.offer(Keys.of(refined.scores[i], scope.base + refined.documents[i]));
      double error = (double) refined.scores[i] - rough.scores[i];
      errorSum += error;
      squaredErrorSum += error * error;
    }
    refined.size = to;
  }

  private double expectedMisses(Candidates rough) {
    int n = refined.size;
    double mean = errorSum / n;
    double deviation = Math.sqrt(Math.max(0, squaredErrorSum - n * mean * mean) / (n - 1));
    double bar = Keys.score(best.floor()) - mean;
    double slope = LOGISTIC_SLOPE / (deviation + Double.MIN_NORMAL);
    double misses = 0;
    // The chances change ever more slowly, so each sample stands for a longer stretch.
    for (int from = n, stretch = 1;
        from < rough.size;
        from += stretch, stretch += 1 + stretch / 2) {
      int count = Math.min(stretch, rough.size - from);
      misses += count / (1 + Math.exp((bar - rough.scores[from + count / 2]) * slope));
    }
    return misses;
  }
}
