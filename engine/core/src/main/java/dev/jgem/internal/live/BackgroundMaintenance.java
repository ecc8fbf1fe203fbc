package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.BackgroundThreads;
import java.io.IOException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs an index's {@link Maintenance} on the shared {@link BackgroundThreads} after writes. After a
 * failure it tries again, with a pause that doubles each time. Any thread may wake or close it.
 */
public final class BackgroundMaintenance implements AutoCloseable {
  /**
   * The delay before work starts, so that the documents of a burst of writes are linked together.
   */
  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long FIRST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long MAX_RETRY_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final Maintenance maintenance;
  private final Runnable afterRun;
  private final Consumer<Throwable> onFailure;

  /** Held during a run, so that closing can wait for its end. */
  private final ReentrantLock running = new ReentrantLock();

  /**
   * The run that is waiting or running, if any. This object's lock guards it and the next fields.
   */
  private @Nullable Future<?> scheduled;

  /**
   * Whether another run is needed. A run clears it first, so a write during the run causes another.
   */
  private boolean workRequested;

  private long retryNanos = FIRST_RETRY_NANOS;
  private boolean closed;

  public BackgroundMaintenance(
      Maintenance maintenance, Runnable afterRun, Consumer<Throwable> onFailure) {
    this.maintenance = maintenance;
    this.afterRun = afterRun;
    this.onFailure = onFailure;
  }

  /** Says that something was written. */
  public synchronized void wake() {
    workRequested = true;
    if (scheduled == null) {
      schedule(GATHER_NANOS);
    }
  }

  private synchronized void schedule(long delayNanos) {
    scheduled = closed ? null : BackgroundThreads.runLater(this::run, delayNanos);
  }

  private void run() {
    boolean succeeded = false;
    running.lock();
    try {
      succeeded = begin() && attempt();
    } finally {
      running.unlock();
      end(succeeded);
    }
  }

  private synchronized boolean begin() {
    workRequested = false;
    return !closed;
  }

  private boolean attempt() {
    try {
      if (!maintenance.runDueUnlessBusy()) {
        wake();
      }
      afterRun.run();
      return true;
    } catch (IOException | RuntimeException | Error e) {
      if (!maintenance.isClosing()) {
        onFailure.accept(e);
      }
      return false;
    }
  }

  private synchronized void end(boolean succeeded) {
    scheduled = null;
    if (!succeeded || workRequested) {
      schedule(succeeded ? GATHER_NANOS : retryNanos);
    }
    retryNanos = succeeded ? FIRST_RETRY_NANOS : Math.min(2 * retryNanos, MAX_RETRY_NANOS);
  }

  /**
   * Prevents further runs, and waits for a running one to end. Close the {@link Maintenance} first,
   * which cancels that run. The failure listener may call this from the run's own thread.
   */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      if (scheduled != null) {
        scheduled.cancel(false);
      }
    }
    running.lock();
    try {
      // Having the lock means that no other thread's run is under way.
    } finally {
      running.unlock();
    }
  }
}
