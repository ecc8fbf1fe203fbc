package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchStats;
import dev.jgem.Storage;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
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
import java.util.function.IntConsumer;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints four tables on one index: threads per query, concurrent callers, stages, and k. */
@Command(
    name = "profile",
    description =
        "Measures the time of each search stage, the gain from a second thread or caller,"
            + " and the cost of other values of k.",
    footer = "  perf/run profile mixed --passes 1")
public final class ProfileCommand extends BenchmarkCommand {
  private static final int LARGE_K_QUERIES = 130;
  private static final int CALLER_ROUNDS = 12;
  private static final int DIMENSIONS = 128;
  private static final int CALLER_QUERIES = 200;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException, InterruptedException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    Path built = workspace().index(set, Storage.F16, true).index();
    try (Index index = Index.open(built)) {
      threads(index, workload);
      callers(index, workload);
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

  /**
   * Compares the throughput of one caller and of two, in alternating rounds. The two callers run
   * different queries, so that neither loads data into the cache for the other. A job of pure
   * arithmetic is timed in the same way, to show the most that a second thread can gain on this
   * machine.
   */
  private void callers(Index index, QueryWorkload workload) throws InterruptedException {
    List<IntConsumer> jobs =
        List.of(
            first -> searchSpaced(index, workload.queries(), first),
            first -> multiply(workload.queries().size()));
    double[][] seconds = new double[jobs.size()][3];
    // Negative rounds are a warm-up. While the JIT compiler occupies one of two cores, two callers
    // would have to share the other.
    for (int round = -CALLER_ROUNDS; round < CALLER_ROUNDS; round++) {
      for (int job = 0; job < jobs.size(); job++) {
        for (int callers = 1; callers <= 2; callers++) {
          double taken = seconds(jobs.get(job), callers, 3 * (round + CALLER_ROUNDS) + callers - 1);
          seconds[job][callers] += round < 0 ? 0 : taken;
        }
      }
    }
    double one = CALLER_ROUNDS * CALLER_QUERIES / seconds[0][1];
    double two = 2 * CALLER_ROUNDS * CALLER_QUERIES / seconds[0][2];
    table("Queries a second, one caller", "Two callers", "Ratio", "Ratio for arithmetic alone")
        .row(
            number(one, 0),
            number(two, 0),
            number(two / one, 2),
            number(2 * seconds[1][1] / seconds[1][2], 2));
  }

  private static double seconds(IntConsumer job, int callers, int first)
      throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    long start = System.nanoTime();
    for (int caller = first; caller < first + callers; caller++) {
      int own = caller;
      threads.add(Thread.ofPlatform().start(() -> job.accept(own)));
    }
    for (Thread thread : threads) {
      thread.join();
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** Does arithmetic that stays in the CPU cache, in proportion to the number of queries. */
  private static void multiply(int queries) {
    FloatPanel panel = new FloatPanel(DIMENSIONS);
    panel.reset(FloatPanel.WIDE);
    RowBlock rows = new RowBlock(FloatPanel.WIDE, DIMENSIONS);
    float[] products = new float[FloatPanel.WIDE * FloatPanel.WIDE];
    for (int i = 0; i < 100 * queries; i++) {
      Kernels.BEST.dots(panel, 0, rows, FloatPanel.WIDE, products, 0, FloatPanel.WIDE);
    }
  }

  private static void searchSpaced(Index index, List<Document> all, int first) {
    for (int i = 0; i < CALLER_QUERIES; i++) {
      int query = (int) ((first + (long) i * all.size() / CALLER_QUERIES) % all.size());
      index.search(all.get(query).vectors(), SearchOptions.defaults());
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

  private void largeK(Index index, QueryWorkload workload) throws IOException {
    MarkdownTable table = table("k", "`fast`", "`balanced`", "`accurate`");
    for (int k : new int[] {1, 100, 1000}) {
      List<Contender> contenders =
          PRESETS.stream()
              .map(e -> Contender.of("", workload, k, index, SearchOptions.builder().effort(e)))
              .toList();
      List<String> cells = new ArrayList<>(List.of(Integer.toString(k)));
      InterleavedTimer.run(contenders, 1)
          .forEach(result -> cells.add(MarkdownTable.recallAndMillis(result)));
      table.row(cells.toArray(String[]::new));
    }
  }
}
