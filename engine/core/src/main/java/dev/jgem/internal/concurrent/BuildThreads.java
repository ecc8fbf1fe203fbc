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

/** The threads of a build. One thread drives it, and takes a share of the work. */
public final class BuildThreads implements AutoCloseable {
  /** Hears how far a step has come. Only the driving thread calls it. */
  @FunctionalInterface
  public interface Progress {
    void report(String step, long done, long total);
  }

  /** Does one item. No two threads have the same {@code worker} at once. */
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

  /** Once {@code cancelled}, or if the driver is interrupted, its steps throw. */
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

  /** Scratch for each worker. */
  public <T> List<T> perWorker(Supplier<T> factory) {
    List<T> scratch = new ArrayList<>();
    for (int worker = 0; worker < threads; worker++) {
      scratch.add(factory.get());
    }
    return scratch;
  }

  /** As {@link #forEach(long, Task)}, reporting progress under the name {@code step}. */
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

  /** Runs every item, and returns or throws only once no thread is at work on one. */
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
    try {
      all.join();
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
