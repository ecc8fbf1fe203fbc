package dev.jgem.internal.concurrent;

import org.jspecify.annotations.Nullable;

/**
 * When the search in hand must end. Its caller sets it between steps, and any of its threads may
 * ask.
 */
public final class SearchDeadline {
  /** Null while there is no deadline. */
  private @Nullable Thread caller;

  private long end;
  private long stageEnd;
  private volatile boolean cut;

  public void clear() {
    caller = null;
    cut = false;
  }

  /** The time is one of {@link System#nanoTime}. An interrupt of this thread brings it forward. */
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

  /** Ends the next stages early, to leave time for those after them. */
  public void leave(long nanos) {
    stageEnd = end - nanos;
  }

  /** Whether to stop. Only who has more to do asks, so a yes makes the result partial. */
  public boolean cuts() {
    Thread thread = caller;
    if (thread == null || (System.nanoTime() - stageEnd < 0 && !thread.isInterrupted())) {
      return false;
    }
    cut = true;
    return true;
  }

  /** Says that something was left out in order to be in time. */
  public void markCut() {
    cut = true;
  }

  public boolean hasCut() {
    return cut;
  }
}
