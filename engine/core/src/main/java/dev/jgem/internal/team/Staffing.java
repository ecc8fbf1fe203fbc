package dev.jgem.internal.team;

import java.util.function.Supplier;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/**
 * The threads that an open index searches with.
 *
 * @param searches the most that run at once
 * @param idling makes each helper's way of waiting for the next step
 */
public record Staffing(int searches, int helpers, Supplier<? extends IdleStrategy> idling) {
  /** About 100 microseconds, which is longer than a query's serial steps. */
  private static final int SPINS = 2000;

  /** Twice the cores, so that a search that waits for a page leaves none of them idle. */
  public static Staffing defaults() {
    int cores = Runtime.getRuntime().availableProcessors();
    // After the spins it yields, since the caller may be waiting for this very core.
    return new Staffing(
        2 * cores, cores - 1, () -> new BackoffIdleStrategy(SPINS, Long.MAX_VALUE, 1, 1));
  }
}
