package dev.jgem.internal.live;

import dev.jgem.internal.events.EngineEvents;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets one commit or switch of generations run at a time, in the order of arrival. A turn belongs
 * to no thread, so any thread may end it. A thread that waits watches the batch that it waits for,
 * and rolls it back if the batch's thread has ended.
 */
final class CommitTurns {
  /** How often a waiting thread looks at the running batch and at its own reasons to give up. */
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final long INTERRUPTED_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final Semaphore turn = new Semaphore(1, true);
  private volatile @Nullable OpenBatch batch;

  /** A user's commit that holds the turn, and the thread that began it. */
  record OpenBatch(PendingCommit commit, Thread owner) {}

  /** Decides whether a thread goes on waiting. */
  @FunctionalInterface
  interface Patience {
    /**
     * Throws to end the wait, and may also close the batch.
     *
     * @param batch the batch that holds the turn, or null if maintenance does, which is brief
     */
    void check(@Nullable OpenBatch batch) throws IOException;
  }

  /**
   * Waits for the turn, and asks for patience at least every {@code pollNanos}. An interrupt stays
   * set.
   */
  void acquire(Patience patience, long pollNanos) throws IOException {
    while (!tryAcquire(Math.min(pollNanos, POLL_NANOS))) {
      OpenBatch running = batch;
      if (running != null && !running.owner.isAlive()) {
        running.commit.close();
        EngineEvents.LOG.log(
            System.Logger.Level.WARNING,
            "rolled back the batch that the thread " + running.owner.getName() + " left open");
      } else {
        patience.check(running);
      }
    }
  }

  private boolean tryAcquire(long nanos) {
    boolean interrupted = Thread.interrupted();
    try {
      return turn.tryAcquire(
          interrupted ? Math.min(nanos, INTERRUPTED_POLL_NANOS) : nanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
      return false;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Takes the turn if it is free and nobody waits for it. */
  boolean acquireIfFree() {
    return !turn.hasQueuedThreads() && turn.tryAcquire();
  }

  /** Records that the turn, which the calling thread has acquired, is that of a user's batch. */
  void giveTo(PendingCommit commit) {
    batch = new OpenBatch(commit, Thread.currentThread());
  }

  @Nullable OpenBatch openBatch() {
    return batch;
  }

  /** Returns the batch that the calling thread has open, or null. */
  @Nullable PendingCommit ownBatch() {
    OpenBatch running = batch;
    return running != null && running.owner.equals(Thread.currentThread()) ? running.commit : null;
  }

  void release() {
    batch = null;
    turn.release();
  }
}
