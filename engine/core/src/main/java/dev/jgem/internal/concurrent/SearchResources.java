package dev.jgem.internal.concurrent;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.Supplier;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/**
 * What an open index has to search with.
 *
 * @param searches the most that run at once
 * @param idling makes each helper's way of waiting for the next step
 * @param memoryBytes for its files, or 0 for most of the machine's
 */
public record SearchResources(
    int searches, int helpers, Supplier<? extends IdleStrategy> idling, long memoryBytes) {
  /** About 100 microseconds, which is longer than a query's serial steps. */
  private static final int SPINS = 2000;

  /** Twice the cores, so that a search that waits for a page leaves none of them idle. */
  public static SearchResources defaults() {
    int cores = Runtime.getRuntime().availableProcessors();
    // After the spins it yields, since the caller may be waiting for this very core.
    return new SearchResources(
        2 * cores, cores - 1, () -> new BackoffIdleStrategy(SPINS, Long.MAX_VALUE, 1, 1), 0);
  }

  /** Whether files of this size can all stay in memory. */
  public boolean holds(long bytes) {
    return bytes <= (memoryBytes > 0 ? memoryBytes : Machine.USABLE_BYTES);
  }

  /** Loaded on first use, since the JVM takes a while to tell. */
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
