package dev.jgem.internal.concurrent;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The time by which the current search must end, and whether the search was cut short to meet it.
 *
 * <p>Only the thread that runs the search may change the deadline, and only between the jobs of its
 * {@link SearchTeam}. Starting a job publishes the plain fields to the helpers. Any thread of the
 * team may call {@link #mustStop}, so the flag that it sets is volatile.
 */
public final class SearchDeadline {
  /** The thread that runs the search, or null while there is no deadline. */
  private @Nullable Thread caller;

  /** Says whether the host wants the search to stop, or is null if it never does. */
  private @Nullable BooleanSupplier cancelled;

  private long end;
  private long stageEnd;
  private volatile boolean cut;

  public void clear() {
    caller = null;
    cancelled = null;
    cut = false;
  }

  /** Lets a host stop the search without a deadline, so that no stage is narrowed beforehand. */
  public void stopWhen(@Nullable BooleanSupplier condition) {
    cancelled = condition;
  }

  /**
   * Sets the deadline to a value of {@link System#nanoTime}. An interrupt of the calling thread
   * then counts as reaching the deadline.
   */
  public void set(long nanoTime) {
    caller = Thread.currentThread();
    end = nanoTime;
    stageEnd = nanoTime;
    cut = false;
  }

  public boolean isSet() {
    return caller != null;
  }

  public long nanosLeft() {
    return isSet() ? Math.max(0, end - System.nanoTime()) : 0;
  }

  /**
   * Makes {@link #mustStop} stop work {@code nanos} before the deadline, which reserves that time
   * for later stages. Each call replaces the previous reserve.
   */
  public void reserve(long nanos) {
    stageEnd = end - nanos;
  }

  /**
   * Returns whether the current stage must stop. A true answer also marks the result as partial, so
   * call this only when there is work left to do.
   */
  public boolean mustStop() {
    Thread thread = caller;
    boolean isLate =
        thread != null && (System.nanoTime() - stageEnd >= 0 || thread.isInterrupted());
    if (!isLate && (cancelled == null || !cancelled.getAsBoolean())) {
      return false;
    }
    cut = true;
    return true;
  }

  /** Marks the result as partial, because work was left out to meet the deadline. */
  public void markCut() {
    cut = true;
  }

  /** Returns whether the deadline has made the result partial. */
  public boolean wasCutShort() {
    return cut;
  }

  /**
   * Returns whether {@link #mustStop} may become true, so that work should be done in small steps.
   */
  public boolean mayStop() {
    return isSet() || cancelled != null;
  }
}
