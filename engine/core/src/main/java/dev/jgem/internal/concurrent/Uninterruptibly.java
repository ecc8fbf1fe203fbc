package dev.jgem.internal.concurrent;

import java.util.concurrent.locks.LockSupport;

/**
 * Waits that sleep even if the thread is interrupted, and that leave its interrupt status set. A
 * plain park returns at once while that status is set, so a loop around one would spin.
 */
public final class Uninterruptibly {
  private Uninterruptibly() {}

  /** Sleeps for up to {@code nanos}. Like any park it may return early, so call it in a loop. */
  public static void park(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for a thread to end. Returns at once if it never started or is the calling thread. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
