package dev.jgem.internal.live;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * The thread that does an index's upkeep after writes. It starts at the first, and sleeps between.
 */
public final class MaintenanceThread implements AutoCloseable {
  /** Lets the writes of a burst be linked together. */
  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long FIRST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long MAX_RETRY_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final Maintenance upkeep;
  private final Consumer<Throwable> onFailure;
  private final Thread thread =
      Thread.ofPlatform().daemon().name("jgem-upkeep").unstarted(this::work);
  private final AtomicBoolean wanted = new AtomicBoolean();
  private boolean started;
  private volatile boolean closed;

  public MaintenanceThread(Maintenance upkeep, Consumer<Throwable> onFailure) {
    this.upkeep = upkeep;
    this.onFailure = onFailure;
  }

  /** Says that something was written. */
  public synchronized void wake() {
    if (!closed && !wanted.getAndSet(true)) {
      if (!started) {
        thread.start();
        started = true;
      }
      LockSupport.unpark(thread);
    }
  }

  private void work() {
    long retryNanos = FIRST_RETRY_NANOS;
    while (!closed) {
      Thread.interrupted(); // Or park would return at once, for ever.
      if (!wanted.get()) {
        LockSupport.park(this);
        continue;
      }
      pause(GATHER_NANOS);
      wanted.set(false);
      if (attempt()) {
        retryNanos = FIRST_RETRY_NANOS;
      } else {
        wanted.set(true);
        pause(retryNanos);
        retryNanos = Math.min(2 * retryNanos, MAX_RETRY_NANOS);
      }
    }
  }

  private boolean attempt() {
    try {
      upkeep.run(Maintenance.Task.DUE);
      return true;
    } catch (IOException | RuntimeException | Error e) {
      if (!upkeep.isClosing()) {
        onFailure.accept(e);
      }
      return false;
    }
  }

  private void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    for (long left = nanos; left > 0 && !closed; left = end - System.nanoTime()) {
      Thread.interrupted();
      LockSupport.parkNanos(this, left);
    }
  }

  /**
   * Ends the thread and waits for it, once the upkeep is closed. A failure's listener may call it.
   */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    LockSupport.unpark(thread);
    while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
      LockSupport.parkNanos(GATHER_NANOS / 1000);
    }
  }
}
