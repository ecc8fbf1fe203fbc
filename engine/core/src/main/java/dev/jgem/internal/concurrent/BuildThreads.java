package dev.jgem.internal.concurrent;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Runs the parallel loops of a build. One thread, the driver, starts each loop and works on it as
 * worker 0, beside the threads of a fixed pool.
 */
public final class BuildThreads implements AutoCloseable {
  /** Receives the progress of a step. Only the driver calls it. */
  @FunctionalInterface
  public interface Progress {
    void report(String step, long done, long total);
  }

  /** Processes one item of a loop. No two threads have the same {@code worker} number at once. */
  @FunctionalInterface
  public interface Task {
    void run(int worker, long item);
  }

  private final int threads;
  private final Progress progress;
  private final BooleanSupplier cancelled;
  private final ExecutorService pool;

  public BuildThreads(int threads, Progress progress) {
    this(threads, progress, () -> false);
  }

  /**
   * Creates threads whose work can be cancelled. Loops and reports throw {@link
   * CancellationException} once {@code cancelled} returns true or the driver is interrupted. Every
   * worker calls {@code cancelled}.
   */
  public BuildThreads(int threads, Progress progress, BooleanSupplier cancelled) {
    this.cancelled = cancelled;
    this.threads = threads;
    this.progress = progress;
    pool =
        Executors.newFixedThreadPool(
            threads, Thread.ofPlatform().daemon().name("jgem-build-", 1).factory());
  }

  public int threads() {
    return threads;
  }

  public void checkCancelled() {
    if (Thread.currentThread().isInterrupted() || cancelled.getAsBoolean()) {
      throw new CancellationException("the work was interrupted");
    }
  }

  public void report(String step, long done, long total) {
    checkCancelled();
    progress.report(step, done, total);
  }

  /** Creates one scratch object for each worker, indexed by the worker's number. */
  public <T> List<T> perWorker(Supplier<T> factory) {
    List<T> scratch = new ArrayList<>();
    for (int worker = 0; worker < threads; worker++) {
      scratch.add(factory.get());
    }
    return scratch;
  }

  /** Runs {@link #forEach(long, Task)}, and reports progress under the name {@code step}. */
  public void forEach(String step, long items, Task task) {
    forEach(
        items,
        (worker, item) -> {
          if (worker == 0) {
            report(step, item, items);
          }
          task.run(worker, item);
        });
    report(step, items, items);
  }

  /**
   * Runs the task for each item in {@code [0, items)}. If a task throws, the remaining items are
   * skipped and the exception is rethrown. Returns or throws only after every running task has
   * ended.
   */
  public void forEach(long items, Task task) {
    AtomicLong next = new AtomicLong();
    CompletableFuture<?>[] helpers =
        new CompletableFuture<?>[Math.clamp(items - 1, 0, threads - 1)];
    for (int i = 0; i < helpers.length; i++) {
      int worker = i + 1;
      helpers[i] = CompletableFuture.runAsync(() -> drain(worker, next, items, task), pool);
    }
    CompletableFuture<Void> all = CompletableFuture.allOf(helpers);
    try {
      drain(0, next, items, task);
    } finally {
      all.exceptionally(failure -> null).join();
    }
    rethrowFailureOf(all);
  }

  /** Waits for a task, and throws what the task threw, if anything. */
  public static void rethrowFailureOf(CompletableFuture<?> task) {
    try {
      task.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private void drain(int worker, AtomicLong next, long items, Task task) {
    try {
      for (long item = next.getAndIncrement(); item < items; item = next.getAndIncrement()) {
        checkCancelled();
        task.run(worker, item);
      }
    } finally {
      next.set(items);
    }
  }

  @Override
  public void close() {
    pool.shutdown();
  }
}
