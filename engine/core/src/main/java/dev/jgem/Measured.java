package dev.jgem;

/** Hidden, so that it can gain components. */
record Measured(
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
  static Measured waiting(long totalNanos, long waitNanos) {
    return new Measured(totalNanos, waitNanos, 0, 0, 0, 0, 1, 0, 0, 0, 0);
  }
}
