package dev.jgem.internal.concurrent;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.Supplier;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/**
 * The threads and memory that an open index may use for searches.
 *
 * @param searches the most searches that run at once
 * @param maxWaiting the most searches that wait for those
 * @param helpers the number of helper threads that the searches share
 * @param idling creates the strategy with which each helper waits for its next job
 * @param memoryBytes the memory available to the index's files, or 0 for most of the machine's
 */
public record SearchResources(
    int searches,
    int maxWaiting,
    int helpers,
    Supplier<? extends IdleStrategy> idling,
    long memoryBytes) {
  /**
   * The spins of an idle helper. They take about 100 microseconds, which is longer than the
   * single-threaded steps of a query.
   */
  private static final int SPINS = 2000;

  /** After spinning, a helper yields, since the search's own thread may be waiting for its core. */
  @SuppressWarnings("UnnecessaryLambda") // Its identity tells default options from others.
  private static final Supplier<IdleStrategy> USUAL_IDLING =
      () -> new BackoffIdleStrategy(SPINS, Long.MAX_VALUE, 1, 1);

  /**
   * Returns the defaults. They admit two searches for each core, so that a core is not idle while a
   * search waits for a page from disk.
   */
  public static SearchResources defaults() {
    int cores = Runtime.getRuntime().availableProcessors();
    return new SearchResources(2 * cores, AdmissionQueue.UNBOUNDED, cores - 1, USUAL_IDLING, 0);
  }

  /** Returns whether the helpers are the default ones, which all such indexes share. */
  public boolean sharesHelpers() {
    return helpers == defaults().helpers && idling.equals(USUAL_IDLING);
  }

  /** Returns whether files of this total size can all stay in memory. */
  public boolean holds(long bytes) {
    return bytes <= (memoryBytes > 0 ? memoryBytes : Machine.USABLE_BYTES);
  }

  /** Holds the machine's memory size. It is loaded on first use, because asking the JVM is slow. */
  private static final class Machine {
    /**
     * Four fifths of the memory of the machine or its container. The heap and the system need the
     * rest.
     */
    static final long USABLE_BYTES =
        ModuleLayer.boot().findModule("jdk.management").isPresent()
                && ManagementFactory.getOperatingSystemMXBean()
                    instanceof OperatingSystemMXBean system
            ? system.getTotalMemorySize() / 5 * 4
            : Long.MAX_VALUE;
  }
}
