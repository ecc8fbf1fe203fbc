package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchStats;
import dev.jgem.Storage;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Gatherers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints four tables on one index: threads per query, concurrent callers, stages, and k. */
@Command(
    name = "profile",
    description =
        "Measures the time of each search stage, the gain from a second thread, a second caller"
            + " or a batch, and the cost of other values of k.",
    footer = "  perf/run profile mixed --passes 1")
public final class ProfileCommand extends BenchmarkCommand {
  private static final int LARGE_K_QUERIES = 260;
  private static final List<Integer> K_VALUES = List.of(1, 10, 100, 1000);

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException, InterruptedException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    Path built = workspace().index(set, Storage.F16, true).index();
    try (Index index = Index.open(built)) {
      threads(index, workload);
      SecondCore.print(this, built, workload.queries());
      stages(index, workload);
      largeK(index, BatchExact.answer(built, workload.limit(LARGE_K_QUERIES).queries(), 1000));
    }
  }

  private void threads(Index index, QueryWorkload workload) throws IOException {
    List<Contender> contenders = new ArrayList<>();
    for (Effort effort : PRESETS) {
      for (int threads = 1; threads <= 2; threads++) {
        SearchOptions.Builder options = SearchOptions.builder().effort(effort).threads(threads);
        contenders.add(Contender.of("`" + lower(effort) + "`", workload, 10, index, options));
      }
    }
    List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
    MarkdownTable table = table("Effort", "One thread", "p99 / p50", "Two threads", "Times faster");
    for (int i = 0; i < results.size(); i += 2) {
      ContenderResult one = results.get(i);
      ContenderResult two = results.get(i + 1);
      table.row(
          one.name(),
          MarkdownTable.recallAndMillis(one),
          number(one.p99() / one.p50(), 2),
          MarkdownTable.recallAndMillis(two),
          number(one.mean() / two.mean(), 2));
    }
  }

  private void stages(Index index, QueryWorkload workload) {
    MarkdownTable table = table("Effort", "Tables", "Lists and qCH", "Residuals", "Exact");
    for (Effort effort : PRESETS) {
      SearchOptions options = SearchOptions.builder().effort(effort).build();
      List<SearchStats> stats =
          workload.queries().stream().map(q -> index.search(q.vectors(), options).stats()).toList();
      table.row(
          "`" + lower(effort) + "`",
          number(mean(stats, SearchStats::tableNanos) / 1e6, 2) + " ms",
          stage(mean(stats, SearchStats::candidateNanos), mean(stats, SearchStats::candidates)),
          stage(mean(stats, SearchStats::rescoreNanos), mean(stats, SearchStats::rescored)),
          stage(mean(stats, SearchStats::rerankNanos), mean(stats, SearchStats::reranked)));
    }
  }

  private static String stage(double nanos, double documents) {
    return number(nanos / 1e6, 2) + " ms for " + number(documents, 0);
  }

  private static double mean(List<SearchStats> stats, ToDoubleFunction<SearchStats> field) {
    return stats.stream().mapToDouble(field).average().orElseThrow();
  }

  /** Times the values of k in turns, so that their times compare. */
  private void largeK(Index index, QueryWorkload workload) throws IOException {
    List<Contender> contenders = new ArrayList<>();
    for (int k : K_VALUES) {
      for (Effort effort : PRESETS) {
        contenders.add(
            Contender.of("", workload, k, index, SearchOptions.builder().effort(effort)));
      }
    }
    List<List<ContenderResult>> sweeps =
        InterleavedTimer.run(contenders, passes).stream()
            .gather(Gatherers.windowFixed(PRESETS.size()))
            .toList();
    double usual = ContenderResult.latencyAt(sweeps.get(K_VALUES.indexOf(10)), 0.95);
    MarkdownTable table =
        table("k", "`fast`", "`balanced`", "`accurate`", "ms at 0.95", "Times that of k=10");
    for (int i = 0; i < sweeps.size(); i++) {
      List<String> cells = new ArrayList<>(List.of(K_VALUES.get(i).toString()));
      sweeps.get(i).forEach(result -> cells.add(MarkdownTable.recallAndMillis(result)));
      double millis = ContenderResult.latencyAt(sweeps.get(i), 0.95);
      cells.addAll(List.of(number(millis, 2), number(millis / usual, 1)));
      table.row(cells.toArray(String[]::new));
    }
  }
}
