package dev.jgem.internal.search.scoring;

/**
 * Scores documents against the current query. An instance is not thread-safe, so each worker has
 * its own.
 */
public interface DocumentScorer {
  /** Sets {@code scores[i]} to the score of {@code documents[i]}, for i in {@code [from, to)}. */
  void score(int[] documents, int from, int to, float[] scores);
}
