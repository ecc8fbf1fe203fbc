package dev.jgem.cli.load;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Threads that all do the same. */
public final class Callers {
  private Callers() {}

  /** The searches a second of callers that never pause. Each search gets its number. */
  public static double rate(int count, long nanos, LongConsumer search) {
    AtomicLong searches = new AtomicLong();
    long start = System.nanoTime();
    run(
        count,
        () -> {
          do {
            search.accept(searches.getAndIncrement());
          } while (System.nanoTime() - start < nanos);
        });
    return (double) searches.get() * 1e9 / (double) (System.nanoTime() - start);
  }

  /** Returns when all have ended, and throws if any has. */
  static void run(int count, Runnable caller) {
    try (ExecutorService threads = Executors.newFixedThreadPool(count)) {
      Stream.generate(() -> CompletableFuture.runAsync(caller, threads))
          .limit(count)
          .toList()
          .forEach(CompletableFuture::join);
    }
  }
}
