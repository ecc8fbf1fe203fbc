package dev.jgem.internal.concurrent;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Limits the number of searches that run at once, and so the scratch memory that they hold. Further
 * searches wait in order of arrival. Any thread may call it.
 */
public final class AdmissionQueue {
  public static final long NO_TIMEOUT = -1;
  public static final int UNBOUNDED = Integer.MAX_VALUE;

  private final int limit;
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final Semaphore permits;

  /** The searches that are running or waiting, counted only if the queue has a bound. */
  private final AtomicLong present = new AtomicLong();

  private final int maxWaiting;

  public AdmissionQueue(int limit, int maxWaiting) {
    this.limit = limit;
    this.maxWaiting = maxWaiting;
    permits = new Semaphore(limit, true);
  }

  /**
   * Waits for a permit, which the caller must return with {@link #leave}. Returns false, without a
   * permit, if the timeout passes or the thread is interrupted; the interrupt status stays set.
   * With {@link #NO_TIMEOUT}, an interrupt does not end the wait.
   *
   * @throws RejectedExecutionException if {@code mayRefuse} is set and the queue is full
   */
  public boolean enter(long timeoutNanos, boolean mayRefuse) {
    if (maxWaiting != UNBOUNDED
        && present.incrementAndGet() > (long) limit + maxWaiting
        && mayRefuse) {
      present.decrementAndGet();
      throw new RejectedExecutionException(
          "the index is overloaded: %s searches are running and %s are waiting, which is maxWaitingSearches"
              .formatted(limit, maxWaiting));
    }
    boolean admitted = acquire(timeoutNanos);
    if (!admitted) {
      noteLeaving();
    }
    return admitted;
  }

  private void noteLeaving() {
    if (maxWaiting != UNBOUNDED) {
      present.decrementAndGet();
    }
  }

  private boolean acquire(long timeoutNanos) {
    if (timeoutNanos == NO_TIMEOUT) {
      permits.acquireUninterruptibly();
      return true;
    }
    try {
      return permits.tryAcquire(timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  public void leave() {
    noteLeaving();
    permits.release();
  }

  /**
   * Returns the number of cores minus the number of running searches, which may be negative, or 0
   * if searches are waiting. More helpers than this would only slow other queries down.
   */
  public int spareCores() {
    return permits.hasQueuedThreads() ? 0 : cores - (limit - permits.availablePermits());
  }

  /** Returns how many searches can run at once, each with a permit and a core of its own. */
  int parallelism() {
    return Math.min(limit, cores);
  }

  /** Returns how many more such searches could start now, which may be negative. */
  int spareSearches() {
    return Math.min(spareCores(), permits.availablePermits());
  }
}
