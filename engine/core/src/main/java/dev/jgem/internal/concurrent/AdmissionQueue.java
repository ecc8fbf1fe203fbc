package dev.jgem.internal.concurrent;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Bounds the searches that run at once, and with them the scratch. The others queue in order. */
public final class AdmissionQueue {
  public static final long NO_TIMEOUT = -1;

  private final int limit;
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final Semaphore places;

  public AdmissionQueue(int limit) {
    this.limit = limit;
    places = new Semaphore(limit, true);
  }

  /** Returns false if the time ran out or, given a timeout, the thread was interrupted. */
  public boolean enter(long timeoutNanos) {
    if (timeoutNanos == NO_TIMEOUT) {
      places.acquireUninterruptibly();
      return true;
    }
    try {
      return places.tryAcquire(timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  public void leave() {
    places.release();
  }

  /** The cores that no caller is using. A helper on any other would only slow another query. */
  public int spareCores() {
    return places.hasQueuedThreads() ? 0 : cores - (limit - places.availablePermits());
  }
}
