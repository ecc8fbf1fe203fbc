package dev.jgem.capacity.internal.load;

import dev.jgem.capacity.internal.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

/**
 * Runs the same loop on several new threads. The threads are stopped by a flag rather than by an
 * interrupt, so that a search that has started always runs to its end.
 */
final class CallerThreads {
  /** The loop of one thread, which must return soon after {@code stopped} becomes true. */
  @FunctionalInterface
  interface Caller {
    void run(BooleanSupplier stopped);
  }

  private CallerThreads() {}

  /**
   * Returns when all threads have ended. If one throws, or the calling thread is interrupted, this
   * method stops the threads, waits for them, and then throws.
   */
  static void run(int count, Caller caller) throws InterruptedException {
    Checks.notInterrupted();
    AtomicBoolean stopped = new AtomicBoolean();
    Runnable task =
        () -> {
          try {
            caller.run(stopped::get);
          } catch (RuntimeException | Error e) {
            stopped.set(true);
            throw e;
          }
        };
    try (ExecutorService threads =
        Executors.newFixedThreadPool(count, Thread.ofPlatform().name("jgem-load-", 0).factory())) {
      try {
        List<Future<?>> running = new ArrayList<>();
        for (int i = 0; i < count; i++) {
          running.add(threads.submit(task));
        }
        for (Future<?> thread : running) {
          thread.get();
        }
      } catch (ExecutionException e) {
        switch (e.getCause()) {
          case RuntimeException failure -> throw failure;
          case Error failure -> throw failure;
          case null, default -> throw new IllegalStateException(e);
        }
      } finally {
        stopped.set(true);
      }
    }
  }
}
