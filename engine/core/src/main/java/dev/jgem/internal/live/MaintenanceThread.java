package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.Uninterruptibly;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * The background thread that runs {@link Maintenance} after writes. It starts at the first call of
 * {@link #wake}, and sleeps while there is no work. After a failure it tries again, with a pause
 * that doubles each time. Any thread may wake or close it.
 */
public final class MaintenanceThread implements AutoCloseable {
  /**
   * The delay before work starts, so that the documents of a burst of writes are linked together.
   */
  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long FIRST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long MAX_RETRY_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final Maintenance maintenance;
  private final Consumer<Throwable> onFailure;
  private final Thread thread =
      Thread.ofPlatform().daemon().name("jgem-upkeep").unstarted(this::work);

  /**
   * Whether another run is needed. The thread clears this flag before a run and not after it, so a
   * write that arrives during the run always causes another.
   */
  private final AtomicBoolean workRequested = new AtomicBoolean();

  private boolean started;
  private volatile boolean closed;

  public MaintenanceThread(Maintenance maintenance, Consumer<Throwable> onFailure) {
    this.maintenance = maintenance;
    this.onFailure = onFailure;
  }

  /** Tells the thread that something was written, and starts the thread if necessary. */
  public synchronized void wake() {
    if (!closed && !workRequested.getAndSet(true)) {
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
      Thread.interrupted(); // Clear the interrupt flag, or every park would return at once.
      if (!workRequested.get()) {
        LockSupport.park(this);
        continue;
      }
      pause(GATHER_NANOS);
      workRequested.set(false);
      if (attempt()) {
        retryNanos = FIRST_RETRY_NANOS;
      } else {
        workRequested.set(true);
        pause(retryNanos);
        retryNanos = Math.min(2 * retryNanos, MAX_RETRY_NANOS);
      }
    }
  }

  private boolean attempt() {
    try {
      maintenance.run(Maintenance.Task.DUE, null);
      return true;
    } catch (IOException | RuntimeException | Error e) {
      if (!maintenance.isClosing()) {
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
   * Stops the thread and waits for it to end. Close the {@link Maintenance} first, which cancels a
   * running task. The failure listener may call this from the background thread itself, and then it
   * does not wait.
   */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    LockSupport.unpark(thread);
    Uninterruptibly.join(thread);
  }
}
