package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchStats;
import dev.jgem.ServingOptions;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
      callers(built, workload);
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
   * Compares the throughput of one caller with that of two callers, and with that of one call of
   * {@link Index#searchAll} on the same queries as the two, in alternating rounds. The two callers
   * run different queries, so that neither loads data into the cache for the other. A job of pure
   * arithmetic is timed in the same way, to show the most that a second thread can gain on this
   * machine.
   */
  private void callers(Path built, QueryWorkload workload)
      throws IOException, InterruptedException {
    List<Document> all = workload.queries();
    double oneCaller = 0;
    double twoCallers = 0;
    double batch = 0;
    double oneMultiplier = 0;
    double twoMultipliers = 0;
    // One helper gives the batch two threads, like the other measurements, on any machine.
    try (Index index = Index.open(built, ServingOptions.builder().helperThreads(1).build())) {
      IntConsumer search =
          first -> spaced(all, first).forEach(q -> index.search(q, SearchOptions.defaults()));
      IntConsumer searchAll =
          first ->
              index.searchAll(
                  Stream.concat(spaced(all, first), spaced(all, first + 1)).toList(),
                  SearchOptions.defaults());
      IntConsumer arithmetic = first -> multiply(all.size());
      // Negative rounds are a warm-up. While the JIT compiler occupies one of two cores, two
      // callers would have to share the other.
      for (int round = -CALLER_ROUNDS; round < CALLER_ROUNDS; round++) {
        int first = 3 * (round + CALLER_ROUNDS);
        int weight = round < 0 ? 0 : 1;
        oneCaller += weight * seconds(search, 1, first);
        twoCallers += weight * seconds(search, 2, first + 1);
        oneMultiplier += weight * seconds(arithmetic, 1, first);
        twoMultipliers += weight * seconds(arithmetic, 2, first);
        batch += weight * seconds(searchAll, 1, first + 1);
      }
    }
    double perCaller = CALLER_ROUNDS * queriesPerCaller(all);
    String one = number(perCaller / oneCaller, 0);
    String limit = number(2 * oneMultiplier / twoMultipliers, 2);
    MarkdownTable table =
        table(
            "Two threads", "Queries a second", "One caller", "Ratio", "Ratio for arithmetic alone");
    table.row(
        "two callers",
        number(2 * perCaller / twoCallers, 0),
        one,
        number(2 * oneCaller / twoCallers, 2),
        limit);
    table.row(
        "`searchAll`",
        number(2 * perCaller / batch, 0),
        one,
        number(2 * oneCaller / batch, 2),
        limit);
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
      Kernels.BEST.dots(panel, rows, FloatPanel.WIDE, products, 0, FloatPanel.WIDE);
    }
  }

  /** Returns one caller's queries, which are evenly spaced from {@code first}. */
  private static Stream<TokenVectors> spaced(List<Document> all, int first) {
    int count = queriesPerCaller(all);
    return IntStream.range(0, count)
        .map(i -> (int) ((first + (long) i * all.size() / count) % all.size()))
        .mapToObj(query -> all.get(query).vectors());
  }

  private static int queriesPerCaller(List<Document> all) {
    return Math.min(CALLER_QUERIES, all.size());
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
