package dev.jgem.cli;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.io.Run;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Measures the search of some queries, of which there is at least one, with one set of options. */
record Benchmark(Index index, List<Document> queries, SearchOptions options) {
  /** Exact hits beyond k, among which to find those that tie with the k-th. */
  private static final int TIE_MARGIN = 100;

  /** Returns the hits of every query. */
  Run run() {
    return collect(query -> index.search(query.vectors(), options));
  }

  /** Returns the exact hits that recall at {@code k} needs. */
  Run exactRun(int k, Progress progress) {
    int depth = (int) Math.min(Integer.MAX_VALUE, (long) k + TIE_MARGIN);
    SearchOptions exact = options.toBuilder().k(depth).effort(Effort.EXACT).build();
    AtomicLong done = new AtomicLong();
    return collect(
        query -> {
          SearchResult result = index.search(query.vectors(), exact);
          progress.progress("searching exactly", done.incrementAndGet(), queries.size());
          return result;
        });
  }

  /** Times one caller, in whole passes over the queries so that each weighs the same. */
  Timings time(Duration atLeast) {
    Timings timings = new Timings();
    long deadline = System.nanoTime() + atLeast.toNanos();
    do {
      for (Document query : queries) {
        long start = System.nanoTime();
        SearchResult result = index.search(query.vectors(), options);
        timings.add(System.nanoTime() - start, result.stats());
      }
    } while (System.nanoTime() - deadline < 0);
    return timings;
  }

  /** Returns the queries a second of {@code callers} threads that each search without a pause. */
  double throughput(int callers, Duration duration) {
    AtomicLong searches = new AtomicLong();
    long start = System.nanoTime();
    Runnable caller =
        () -> {
          do {
            Document query = queries.get((int) (searches.getAndIncrement() % queries.size()));
            index.search(query.vectors(), options);
          } while (System.nanoTime() - start < duration.toNanos());
        };
    try (ExecutorService threads = Executors.newFixedThreadPool(callers)) {
      List<CompletableFuture<Void>> running = new ArrayList<>();
      for (int i = 0; i < callers; i++) {
        running.add(CompletableFuture.runAsync(caller, threads));
      }
      running.forEach(CompletableFuture::join);
      return (double) searches.get() * 1e9 / (double) (System.nanoTime() - start);
    }
  }

  private Run collect(Function<Document, SearchResult> search) {
    Map<String, List<Hit>> hits = new LinkedHashMap<>();
    for (Document query : queries) {
      hits.put(query.id(), search.apply(query).hits());
    }
    return Run.of(hits);
  }
}
