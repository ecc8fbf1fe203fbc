package dev.jgem.internal.audit;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * A daemon thread that handles tasks from a bounded queue, and rests after each task for long
 * enough to stay within a share of one core. The rest is based on the task's elapsed time, which is
 * never less than its CPU time, so the worker backs off further on a busy machine. While the queue
 * is empty, the thread parks without a timeout.
 *
 * <p>Any thread may call any method. A producer takes a permit before it queues a task, which
 * bounds the queue. It unparks the worker after it has queued the task, so no wake-up is lost.
 *
 * @param <T> the type of a task
 */
public final class ThrottledWorker<T> {
  /** Limits the wait in {@link #stop}, so that a task stuck in user code cannot hang the caller. */
  private static final Duration MAX_STOP_WAIT = Duration.ofSeconds(5);

  private final Queue<T> queue = new ConcurrentLinkedQueue<>();
  private final Semaphore freePlaces;
  private final double coreShare;
  private final Consumer<T> handler;
  private final Runnable cleanUp;
  private final Thread thread;
  private final AtomicLong busyNanos = new AtomicLong();
  private volatile boolean stopped;

  /**
   * Creates a worker without starting its thread.
   *
   * @param capacity the maximum number of waiting tasks
   * @param coreShare the share of one core that the tasks may use, above 0 and at most 1
   * @param cleanUp runs on the worker's thread just before the thread ends
   */
  public ThrottledWorker(
      String name, int capacity, double coreShare, Consumer<T> handler, Runnable cleanUp) {
    freePlaces = new Semaphore(capacity);
    this.coreShare = coreShare;
    this.handler = handler;
    this.cleanUp = cleanUp;
    thread =
        Thread.ofPlatform()
            .name(name)
            .daemon()
            .inheritInheritableThreadLocals(false)
            .unstarted(this::run);
  }

  /** Starts the thread. It may be called once. */
  public void start() {
    thread.start();
  }

  /** Queues a task without blocking. Returns false if the queue is full or the worker stopped. */
  public boolean offer(T task) {
    if (stopped || !freePlaces.tryAcquire()) {
      return false;
    }
    queue.add(task);
    LockSupport.unpark(thread);
    return true;
  }

  /** Returns the nanoseconds that the finished tasks took. */
  public long busyNanos() {
    return busyNanos.get();
  }

  /**
   * Discards the waiting tasks, and waits a limited time for the worker's thread to end. When
   * called on that thread, it does not wait.
   */
  public void stop() {
    stopped = true;
    LockSupport.unpark(thread);
    if (thread.isAlive() && !thread.equals(Thread.currentThread())) {
      boolean interrupted = Thread.interrupted();
      try {
        thread.join(MAX_STOP_WAIT);
      } catch (InterruptedException e) {
        interrupted = true;
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void run() {
    try {
      while (!stopped) {
        T task = queue.poll();
        if (task == null) {
          clearInterrupt();
          LockSupport.park(this);
        } else {
          freePlaces.release();
          long start = System.nanoTime();
          handler.accept(task);
          long nanos = System.nanoTime() - start;
          busyNanos.addAndGet(nanos);
          rest((long) ((double) nanos * (1 / coreShare - 1)));
        }
      }
    } finally {
      stopped = true;
      queue.clear();
      cleanUp.run();
    }
  }

  private void rest(long nanos) {
    long start = System.nanoTime();
    for (long left = nanos; left > 0 && !stopped; left = nanos - (System.nanoTime() - start)) {
      clearInterrupt();
      LockSupport.parkNanos(this, left);
    }
  }

  /**
   * Clears the interrupt status, which would otherwise end every park at once and cause spinning.
   */
  private static void clearInterrupt() {
    var _ = Thread.interrupted();
  }
}
