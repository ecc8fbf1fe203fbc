package dev.jgem.cli.load;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/**
 * Offers searches on a schedule that does not wait for answers. A free caller takes the next one;
 * if all are busy it starts late, and that counts. So a stall shows in every search that it delays.
 */
public record OpenLoop(Traffic traffic, int callers, Search search) {
  /** Runs one search. */
  @FunctionalInterface
  public interface Search {
    /** Returns whether it was partial. */
    boolean run(Traffic.Request request);
  }

  /** A sleep may end this much too late, so the rest of a wait is spent spinning. */
  private static final long SPIN_NANOS = 150_000;

  /** How long past the schedule's end a backlog is still served. */
  private static final long GRACE_NANOS = 1_000_000_000;

  private static final int BISECTIONS = 6;

  /** Enough for a p99 to be more than the slowest search. */
  private static final int MIN_SEARCHES = 200;

  /** Offers the first {@code count} searches at a mean rate. */
  public LoadResult run(double rate, long count) {
    Histogram latencies = new ConcurrentHistogram(3);
    AtomicLong next = new AtomicLong();
    LongAdder partial = new LongAdder();
    long length = (long) (count / rate * 1e9);
    // A part of the traffic has a mean rate of its own.
    double pace =
        rate * (double) Math.max(1, traffic.dueNanos(count, rate)) / (double) Math.max(1, length);
    // Leaves the threads time to start.
    long start = System.nanoTime() + 20_000_000;
    Runnable caller =
        () -> {
          while (System.nanoTime() - start < length + GRACE_NANOS) {
            long number = next.getAndIncrement();
            if (number >= count) {
              return;
            }
            long due = start + traffic.dueNanos(number, pace);
            waitUntil(due);
            partial.add(search.run(traffic.request(number)) ? 1 : 0);
            latencies.recordValue(System.nanoTime() - due);
          }
        };
    Callers.run(callers, caller);
    long elapsed = System.nanoTime() - start;
    long served = Math.min(count, next.get());
    for (long number = served; number < count; number++) {
      latencies.recordValue(elapsed - traffic.dueNanos(number, pace));
    }
    return new LoadResult(
        rate, served * 1e9 / Math.max(elapsed, length), count - served, partial.sum(), latencies);
  }

  /** The rate of callers that never pause. */
  public double capacity(double seconds) {
    return Callers.rate(
        callers, (long) (seconds * 1e9), number -> search.run(traffic.request(number)));
  }

  /** Offers a rate for about that long. */
  public LoadResult runFor(double rate, double seconds) {
    return run(rate, Math.max(1, Math.round(rate * seconds)));
  }

  /**
   * Closes in on the highest rate that holds a p99, and returns every rate that it tried.
   *
   * @param capacity the rate of callers that never pause, past which a queue only grows
   */
  public List<LoadResult> approach(double p99Millis, double capacity, double seconds) {
    List<LoadResult> tried = new ArrayList<>();
    double low = 0;
    double high = capacity;
    for (int step = 0; step < BISECTIONS; step++) {
      double rate = (low + high) / 2;
      tried.add(runFor(rate, Math.clamp(MIN_SEARCHES / rate, seconds, 4 * seconds)));
      if (tried.getLast().holds(p99Millis)) {
        low = rate;
      } else {
        high = rate;
      }
    }
    return tried;
  }

  private static void waitUntil(long nanoTime) {
    for (long left = nanoTime - System.nanoTime(); left > 0; left = nanoTime - System.nanoTime()) {
      if (left > SPIN_NANOS) {
        LockSupport.parkNanos(left - SPIN_NANOS);
      } else {
        Thread.onSpinWait();
      }
    }
  }
}
