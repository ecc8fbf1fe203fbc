package dev.jgem.capacity.internal.load;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/**
 * Offers searches on a schedule that does not wait for answers. A free caller thread takes the next
 * search. If all callers are busy, the search starts late and the delay counts in its latency, so a
 * stall shows in every search that it delays.
 */
public record OpenLoop(Traffic traffic, int callers, Search search) {
  /** Runs one search. All the caller threads call it at once. */
  @FunctionalInterface
  public interface Search {
    /** Returns whether a timeout cut the search short. */
    boolean run(Traffic.Request request);
  }

  public static final int MAX_CALLERS = 1024;

  /** The lowest rate, in queries a second. It keeps a schedule's nanoseconds from overflowing. */
  public static final double MIN_RATE = 1e-4;

  public static final double MAX_RATE = 1e7;

  /** A sleep may end this much too late, so the last part of a wait is spent spinning. */
  private static final long SPIN_NANOS = 150_000;

  /** A waiting caller wakes at least this often, to see whether the run was stopped. */
  private static final long MAX_SLEEP_NANOS = 100_000_000;

  /** The schedule starts this far ahead, which leaves the threads time to start. */
  private static final long START_DELAY_NANOS = 20_000_000;

  /** How long past the schedule's end a backlog is still served. */
  private static final long GRACE_NANOS = 1_000_000_000;

  private static final int BISECTIONS = 6;

  /** With fewer searches than this, the p99 would be little more than the slowest search. */
  private static final int MIN_SEARCHES = 200;

  /** Offers the first {@code count} searches of the traffic at a mean rate. */
  public LoadMeasurement run(double rate, long count) throws InterruptedException {
    Histogram latencies = new ConcurrentHistogram(3);
    AtomicLong next = new AtomicLong();
    LongAdder partial = new LongAdder();
    long length = (long) (count / rate * 1e9);
    // These searches may lie closer together or further apart than the traffic does on average.
    // The pace corrects for that, so that they take exactly the schedule's length.
    double pace =
        rate * (double) Math.max(1, traffic.dueNanos(count, rate)) / (double) Math.max(1, length);
    long start = System.nanoTime() + START_DELAY_NANOS;
    CallerThreads.run(
        callers,
        stopped -> {
          while (System.nanoTime() - start < length + GRACE_NANOS) {
            long number = next.getAndIncrement();
            if (number >= count) {
              return;
            }
            long due = start + traffic.dueNanos(number, pace);
            if (!waitUntil(due, stopped)) {
              return;
            }
            partial.add(search.run(traffic.request(number)) ? 1 : 0);
            latencies.recordValue(System.nanoTime() - due);
          }
        });
    long elapsed = System.nanoTime() - start;
    long served = Math.min(count, next.get());
    for (long number = served; number < count; number++) {
      latencies.recordValue(elapsed - traffic.dueNanos(number, pace));
    }
    return new LoadMeasurement(
        rate, served * 1e9 / Math.max(elapsed, length), count - served, partial.sum(), latencies);
  }

  /** Returns the queries a second of a closed loop, in which the callers never pause. */
  public double throughput(double seconds) throws InterruptedException {
    long nanos = (long) (seconds * 1e9);
    AtomicLong searches = new AtomicLong();
    long start = System.nanoTime();
    CallerThreads.run(
        callers,
        stopped -> {
          do {
            search.run(traffic.request(searches.getAndIncrement()));
          } while (System.nanoTime() - start < nanos && !stopped.getAsBoolean());
        });
    return (double) searches.get() * 1e9 / (double) (System.nanoTime() - start);
  }

  /** Offers a rate for about {@code seconds}, and at least one search. */
  public LoadMeasurement runFor(double rate, double seconds) throws InterruptedException {
    return run(rate, Math.max(1, Math.round(rate * seconds)));
  }

  /**
   * Bisects for the highest rate below {@code maxRate} that meets a p99, and returns the
   * measurement of every rate that was tried.
   */
  public List<LoadMeasurement> bisect(double p99Millis, double maxRate, double seconds)
      throws InterruptedException {
    List<LoadMeasurement> tried = new ArrayList<>();
    double low = 0;
    double high = maxRate;
    for (int step = 0; step < BISECTIONS; step++) {
      double rate = (low + high) / 2;
      tried.add(runFor(rate, Math.clamp(MIN_SEARCHES / rate, seconds, 4 * seconds)));
      if (tried.getLast().meetsP99(p99Millis)) {
        low = rate;
      } else {
        high = rate;
      }
    }
    return tried;
  }

  /** Returns true at the given time, or false as soon as the run is stopped. */
  private static boolean waitUntil(long nanoTime, BooleanSupplier stopped) {
    while (!stopped.getAsBoolean()) {
      long left = nanoTime - System.nanoTime();
      if (left <= 0) {
        return true;
      } else if (left > SPIN_NANOS) {
        // A park returns at once while the thread is interrupted, so the loop would spin.
        boolean interrupted = Thread.interrupted();
        LockSupport.parkNanos(Math.min(left - SPIN_NANOS, MAX_SLEEP_NANOS));
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      } else {
        Thread.onSpinWait();
      }
    }
    return false;
  }
}
