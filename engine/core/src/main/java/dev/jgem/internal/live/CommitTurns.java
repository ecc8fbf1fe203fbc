package dev.jgem.internal.live;

import dev.jgem.internal.events.EngineEvents;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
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

  private final AtomicBoolean isTaken = new AtomicBoolean();

  /** A thread keeps its place here while it polls, which it would lose in a fair lock's queue. */
  private final Queue<Thread> waiting = new ConcurrentLinkedQueue<>();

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
    waiting.add(Thread.currentThread());
    try {
      awaitTurn(patience, pollNanos);
    } finally {
      waiting.remove(Thread.currentThread());
      wakeFirstIfFree();
    }
  }

  private void awaitTurn(Patience patience, long pollNanos) throws IOException {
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
    if (takeIfFirst()) {
      return true;
    }
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(this, interrupted ? Math.min(nanos, INTERRUPTED_POLL_NANOS) : nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    } else if (Thread.currentThread().isInterrupted()) {
      return false;
    }
    return takeIfFirst();
  }

  private boolean takeIfFirst() {
    return Thread.currentThread().equals(waiting.peek()) && isTaken.compareAndSet(false, true);
  }

  private void wakeFirstIfFree() {
    if (!isTaken.get()) {
      LockSupport.unpark(waiting.peek());
    }
  }

  /** Takes the turn if it is free and nobody waits for it. */
  boolean acquireIfFree() {
    return waiting.isEmpty() && isTaken.compareAndSet(false, true);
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
    isTaken.set(false);
    wakeFirstIfFree();
  }
}
