package dev.jgem.internal.concurrent;

/**
 * Decides when a warm-up may end, from its rounds of searches. Either sign is enough: the JIT
 * compiler has run out of work, or the searches have stopped getting faster. The first sign comes
 * sooner, but cannot be seen in a process whose other threads are busy. Not thread-safe.
 */
public final class WarmUpProgress {
  static final long QUIET_NANOS = 300_000_000;

  /** The compiler is also idle while searches are too slow to prompt it, so they must be many. */
  static final int QUIET_SEARCHES = 100;

  static final long SETTLED_NANOS = 2_000_000_000;
  static final long MAX_NANOS = 30_000_000_000L;

  /** A round counts as progress if its time per search is below this share of the best so far. */
  private static final double PROGRESS_RATIO = 0.9;

  /**
   * A compiler with a backlog uses about as much CPU time as the searches do. Below this share of
   * their time, it only has a trickle of minor methods left.
   */
  private static final double QUIET_LOAD = 0.5;

  private long elapsed;
  private long sinceProgress;
  private long quietNanos;
  private long quietSearches;
  private double bestNanosPerSearch = Double.POSITIVE_INFINITY;

  /**
   * Records a round.
   *
   * @param otherLoad what {@link OtherThreadsLoad#measure} gave for the round
   */
  public void addRound(long nanos, int searches, double otherLoad) {
    elapsed += nanos;
    sinceProgress += nanos;
    boolean quiet = otherLoad < QUIET_LOAD;
    quietNanos = quiet ? quietNanos + nanos : 0;
    quietSearches = quiet ? quietSearches + searches : 0;
    double nanosPerSearch = (double) nanos / searches;
    if (nanosPerSearch < PROGRESS_RATIO * bestNanosPerSearch) {
      bestNanosPerSearch = nanosPerSearch;
      sinceProgress = 0;
    }
  }

  public boolean isFinished() {
    return (quietNanos >= QUIET_NANOS && quietSearches >= QUIET_SEARCHES)
        || sinceProgress >= SETTLED_NANOS
        || elapsed >= MAX_NANOS;
  }
}
