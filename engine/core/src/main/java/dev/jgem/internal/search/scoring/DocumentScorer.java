package dev.jgem.internal.search.scoring;

/** Scores documents against the query in hand. Each worker has its own. */
public interface DocumentScorer {
  /** Sets {@code scores[i]} for each {@code documents[i]}, from {@code from} up to {@code to}. */
  void score(int[] documents, int from, int to, float[] scores);
}
