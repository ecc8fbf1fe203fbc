package dev.jgem.internal.concurrent;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Limits the number of searches that run at once, and so the scratch memory that they hold. Further
 * searches wait in order of arrival. Any thread may call it.
 */
public final class AdmissionQueue {
  public static final long NO_TIMEOUT = -1;

  private final int limit;
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final Semaphore permits;

  public AdmissionQueue(int limit) {
    this.limit = limit;
    permits = new Semaphore(limit, true);
  }

  /**
   * Waits for a permit, which the caller must return with {@link #leave}. Returns false, without a
   * permit, if the timeout passes or the thread is interrupted; the interrupt status stays set.
   * With {@link #NO_TIMEOUT}, an interrupt does not end the wait.
   */
  public boolean enter(long timeoutNanos) {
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
