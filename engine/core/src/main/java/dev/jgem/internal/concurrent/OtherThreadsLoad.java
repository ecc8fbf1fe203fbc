package dev.jgem.internal.concurrent;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/**
 * Measures how busy the rest of the process is, which includes the JIT compiler. Only the thread
 * that created an instance may use it.
 */
public final class OtherThreadsLoad {
  private static final long UNKNOWN = -1;
  private static final boolean HAS_MANAGEMENT =
      ModuleLayer.boot().findModule("jdk.management").isPresent();

  private long processNanos = processNanos();
  private long ownNanos = ownNanos();

  /**
   * Returns the CPU time of all other threads since the last call, divided by that of this thread.
   * The result is infinite if the JVM does not tell these times, as for a virtual thread.
   */
  public double measure() {
    long process = processNanos();
    long own = ownNanos();
    boolean known = process != UNKNOWN && ownNanos != UNKNOWN && own > ownNanos;
    double load =
        known ? (double) (process - processNanos) / (own - ownNanos) - 1 : Double.POSITIVE_INFINITY;
    processNanos = process;
    ownNanos = own;
    return load;
  }

  private static long processNanos() {
    return HAS_MANAGEMENT
            && ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
        ? system.getProcessCpuTime()
        : UNKNOWN;
  }

  private static long ownNanos() {
    if (!HAS_MANAGEMENT) {
      return UNKNOWN;
    }
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return threads.isCurrentThreadCpuTimeSupported() ? threads.getCurrentThreadCpuTime() : UNKNOWN;
  }
}
