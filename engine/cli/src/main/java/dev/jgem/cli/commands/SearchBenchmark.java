package dev.jgem.cli.commands;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.load.Callers;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.cli.output.SearchTimings;
import dev.jgem.io.Evaluation;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Measures the search of some queries, of which there is at least one, with one set of options. */
public record SearchBenchmark(Index index, List<Document> queries, SearchOptions options) {
  static final String EXACT_DESCRIPTION =
      "Take the exact hits from this TREC run, rather than search for them.";

  /** Exact hits beyond k, among which to find those that tie with the k-th. */
  private static final int TIE_MARGIN = 100;

  /** Queries whose exact hits are known. */
  record Judged(Index index, List<Document> queries, Run exact) {
    SearchBenchmark with(SearchOptions options) {
      return new SearchBenchmark(index, queries, options);
    }

    /** Returns the recall of each query. */
    double[] recalls(SearchOptions options) {
      Run found = with(options).run(() -> {});
      return queries.stream()
          .mapToDouble(
              query ->
                  new Evaluation(found, List.of(query.id()), options.k()).recallAgainstExact(exact))
          .toArray();
    }

    double recall(SearchOptions options) {
      return Arrays.stream(recalls(options)).average().orElseThrow();
    }
  }

  /**
   * At most {@code count}, evenly spaced, since query sets are often sorted by source or by kind.
   */
  static List<Document> spaced(List<Document> all, int count) {
    int kept = Math.min(count, all.size());
    return IntStream.range(0, kept)
        .mapToObj(i -> all.get((int) ((long) i * all.size() / kept)))
        .toList();
  }

  /** The queries that a run has or, without one, at most so many that it searches exactly. */
  Judged judged(@Nullable Path exactFile, int most, ProgressDisplay progress) throws IOException {
    if (exactFile != null) {
      Run exact = Run.read(exactFile);
      List<Document> known =
          queries.stream().filter(query -> exact.queries().contains(query.id())).toList();
      FlagChecks.that(!known.isEmpty(), exactFile + ": has none of the queries");
      return new Judged(index, known, exact);
    }
    SearchOptions exact =
        options.toBuilder()
            .k((int) Math.min(Integer.MAX_VALUE, (long) options.k() + TIE_MARGIN))
            .effort(Effort.EXACT)
            .timeout(ChronoUnit.FOREVER.getDuration())
            .threads(Runtime.getRuntime().availableProcessors())
            .build();
    List<Document> some = spaced(queries, most);
    AtomicLong done = new AtomicLong();
    return new Judged(
        index,
        some,
        new SearchBenchmark(index, some, exact)
            .run(
                () -> progress.progress("searching exactly", done.incrementAndGet(), some.size())));
  }

  /** Times one caller, in whole passes over the queries so that each weighs the same. */
  SearchTimings time(Duration atLeast) {
    SearchTimings timings = new SearchTimings();
    long deadline = System.nanoTime() + atLeast.toNanos();
    do {
      for (Document query : queries) {
        long start = System.nanoTime();
        SearchResult result = index.search(query.vectors(), options);
        timings.add(System.nanoTime() - start, result);
      }
    } while (System.nanoTime() - deadline < 0);
    return timings;
  }

  /** Returns the queries a second of {@code callers} threads that each search without a pause. */
  double throughput(int callers, Duration duration) {
    return Callers.rate(
        callers,
        duration.toNanos(),
        number -> index.search(queries.get((int) (number % queries.size())).vectors(), options));
  }

  private Run run(Runnable afterEach) {
    Map<String, List<Hit>> hits = new LinkedHashMap<>();
    for (Document query : queries) {
      hits.put(query.id(), index.search(query.vectors(), options).hits());
      afterEach.run();
    }
    return Run.of(hits);
  }
}
