package dev.jgem.internal.results;

import dev.jgem.SearchStats;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * The implementation of {@link SearchStats}. It is not part of the API, so it can gain components.
 */
public record DefaultSearchStats(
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
  /** Returns the statistics of a search that ended before any stage ran. */
  public static DefaultSearchStats withoutWork(long totalNanos, long waitNanos) {
    return new DefaultSearchStats(totalNanos, waitNanos, 0, 0, 0, 0, 1, 0, 0, 0, 0);
  }

  @Override
  public String toString() {
    return new StringJoiner(", ", "SearchStats[", "]")
        .add("totalTime=" + millis(totalNanos))
        .add("waitTime=" + millis(waitNanos))
        .add("tableTime=" + millis(tableNanos))
        .add("candidateTime=" + millis(candidateNanos))
        .add("rescoreTime=" + millis(rescoreNanos))
        .add("rerankTime=" + millis(rerankNanos))
        .add("threads=" + threads)
        .add("visited=" + visited)
        .add("candidates=" + candidates)
        .add("rescored=" + rescored)
        .add("reranked=" + reranked)
        .toString();
  }

  private static String millis(long nanos) {
    return String.format(Locale.ROOT, "%.3f ms", (double) nanos / 1e6);
  }
}
