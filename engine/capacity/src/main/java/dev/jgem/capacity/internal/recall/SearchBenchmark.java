package dev.jgem.capacity.internal.recall;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.capacity.internal.Checks;
import dev.jgem.io.Run;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

/**
 * Searches a non-empty list of queries with one set of options, one search at a time on the calling
 * thread. An interrupt is noticed after each search.
 */
public record SearchBenchmark(Index index, List<Document> queries, SearchOptions options) {
  /**
   * Returns at most {@code count} queries. They are evenly spaced through the list, because query
   * sets are often sorted by source or by kind.
   */
  public static List<Document> evenlySpaced(List<Document> all, int count) {
    int kept = Math.min(count, all.size());
    return IntStream.range(0, kept)
        .mapToObj(i -> all.get((int) ((long) i * all.size() / kept)))
        .toList();
  }

  /**
   * Passes each search's result and nanoseconds to {@code recorder}. The timing runs in whole
   * passes over the queries, so that every query has the same weight.
   */
  public void time(Duration atLeast, ObjLongConsumer<SearchResult> recorder)
      throws InterruptedException {
    long deadline = System.nanoTime() + atLeast.toNanos();
    do {
      for (Document query : queries) {
        long start = System.nanoTime();
        SearchResult result = index.search(query.vectors(), options);
        recorder.accept(result, System.nanoTime() - start);
        Checks.notInterrupted();
      }
    } while (System.nanoTime() - deadline < 0);
  }

  /** Searches without measuring, so that the JVM compiles the code that the options use. */
  public void warmUp(Duration atLeast) throws InterruptedException {
    time(atLeast, (_, _) -> {});
  }

  public double meanMillis(Duration atLeast) throws InterruptedException {
    LongSummaryStatistics latencies = new LongSummaryStatistics();
    time(atLeast, (_, nanos) -> latencies.accept(nanos));
    return latencies.getAverage() / 1e6;
  }

  /** Returns the hits of every query, and tells {@code progress} how many queries are done. */
  Run hits(IntConsumer progress) throws InterruptedException {
    Map<String, List<Hit>> hits = new LinkedHashMap<>();
    for (Document query : queries) {
      hits.put(query.id(), index.search(query.vectors(), options).hits());
      progress.accept(hits.size());
      Checks.notInterrupted();
    }
    return Run.of(hits);
  }
}
