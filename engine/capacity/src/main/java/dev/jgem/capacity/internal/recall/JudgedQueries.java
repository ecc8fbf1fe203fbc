package dev.jgem.capacity.internal.recall;

import dev.jgem.BuildListener;
import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.io.Evaluation;
import dev.jgem.io.Run;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Queries whose exact hits in an index are known, so that recall can be measured on them. */
public record JudgedQueries(Index index, List<Document> queries, Run exact) {
  /** The exact search fetches this many hits beyond k, to find those that tie with the k-th. */
  private static final int TIE_MARGIN = 100;

  /** Finds the exact hits for the k and the filter of {@code options}, on all cores. */
  public static JudgedQueries searchExactly(
      Index index, List<Document> queries, SearchOptions options, BuildListener listener)
      throws InterruptedException {
    SearchOptions exact =
        options.toBuilder()
            .k((int) Math.min(Integer.MAX_VALUE, (long) options.k() + TIE_MARGIN))
            .effort(Effort.EXACT)
            .timeout(ChronoUnit.FOREVER.getDuration())
            .threads(Runtime.getRuntime().availableProcessors())
            .build();
    return new JudgedQueries(
        index,
        queries,
        new SearchBenchmark(index, queries, exact)
            .hits(done -> listener.progress("searching exactly", done, queries.size())));
  }

  /** Returns at most {@code count} of these queries, evenly spaced. */
  public JudgedQueries sample(int count) {
    return new JudgedQueries(index, SearchBenchmark.evenlySpaced(queries, count), exact);
  }

  public SearchBenchmark benchmark(SearchOptions options) {
    return new SearchBenchmark(index, queries, options);
  }

  /** Searches with the options, and returns the mean recall. */
  public double recall(SearchOptions options) throws InterruptedException {
    return Arrays.stream(recalls(options)).average().orElseThrow();
  }

  /** Searches with the options, and returns the recall of each query. */
  double[] recalls(SearchOptions options) throws InterruptedException {
    Run found = benchmark(options).hits(_ -> {});
    return queries.stream()
        .mapToDouble(
            query ->
                new Evaluation(found, List.of(query.id()), options.k()).recallAgainstExact(exact))
        .toArray();
  }

  /** Returns the strategies that the index can be searched with. */
  public List<Strategy> strategies() {
    boolean hasGraph = index.info().graph() != GraphKind.NONE;
    return Stream.of(Strategy.values()).filter(each -> hasGraph || each != Strategy.GEM).toList();
  }
}
