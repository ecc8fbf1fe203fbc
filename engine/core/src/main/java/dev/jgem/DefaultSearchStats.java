package dev.jgem;

/** Hidden, so that it can gain components. */
record DefaultSearchStats(
    long totalNanos,
    long waitNanos,
    long tableNanos,
    long candidateNanos,
    long rescoreNanos,
    long rerankNanos,
    int threads,
    int visited,
    int candidates,
    int rescored,
    int reranked)
    implements SearchStats {
  static DefaultSearchStats withoutWork(long totalNanos, long waitNanos) {
    return new DefaultSearchStats(totalNanos, waitNanos, 0, 0, 0, 0, 1, 0, 0, 0, 0);
  }
}
