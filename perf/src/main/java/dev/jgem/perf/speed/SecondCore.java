package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.ServingOptions;
import dev.jgem.TokenVectors;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures what a second core adds to the throughput of default searches, for each way of using it.
 * Plain arithmetic is timed in the same rounds, to show the most that this machine's second core
 * can give. In a round, every way runs the same two lists of queries.
 */
final class SecondCore {
  private static final int ROUNDS = 12;
  private static final int MAX_QUERIES_PER_LIST = 200;
  private static final int DIMENSIONS = 128;

  /** This many matrix products take about as long as a search. */
  private static final int PRODUCTS_PER_QUERY = 600;

  private enum Way {
    ONE_CALLER("one caller"),
    TWO_THREADS("two threads on one query"),
    TWO_CALLERS("two callers"),
    BATCH("`searchAll`"),
    ARITHMETIC_ON_ONE("arithmetic on one thread"),
    ARITHMETIC_ON_TWO("arithmetic on two threads");

    final String label;

    Way(String label) {
      this.label = label;
    }
  }

  private final Index index;
  private final List<Document> queries;
  private final int listLength;
  private final Map<Way, Double> seconds = new EnumMap<>(Way.class);

  private SecondCore(Index index, List<Document> queries) {
    this.index = index;
    this.queries = queries;
    listLength = Math.min(MAX_QUERIES_PER_LIST, queries.size());
  }

  static void print(BenchmarkCommand command, Path built, List<Document> queries)
      throws IOException, InterruptedException {
    // One helper gives the batch two threads, like the other ways, on any machine.
    try (Index index = Index.open(built, ServingOptions.builder().helperThreads(1).build())) {
      SecondCore cores = new SecondCore(index, queries);
      // The first rounds are a warm-up. While the JIT compiler occupies one of two cores, two
      // threads would have to share the other.
      cores.runRounds(ROUNDS / 2);
      cores.runRounds(ROUNDS);
      cores.printRows(
          command.table(
              "Use of two cores",
              "Queries a second",
              "Times one caller",
              "Gain of arithmetic",
              "Share of that gain"));
    }
  }

  private void runRounds(int rounds) throws InterruptedException {
    seconds.clear();
    for (int round = 0; round < rounds; round++) {
      for (Way way : Way.values()) {
        seconds.merge(way, time(threadsOf(way, list(2 * round), list(2 * round + 1))), Double::sum);
      }
    }
  }

  private void printRows(MarkdownTable table) {
    double limit = secondsOf(Way.ARITHMETIC_ON_ONE) / secondsOf(Way.ARITHMETIC_ON_TWO);
    for (Way way : List.of(Way.TWO_THREADS, Way.TWO_CALLERS, Way.BATCH)) {
      double gain = secondsOf(Way.ONE_CALLER) / secondsOf(way);
      table.row(
          way.label,
          number(2.0 * ROUNDS * listLength / secondsOf(way), 0),
          number(gain, 2),
          number(limit, 2),
          number(gain / limit, 2));
    }
  }

  private double secondsOf(Way way) {
    return seconds.getOrDefault(way, Double.NaN);
  }

  /** Returns the work of each thread that the benchmark starts. */
  private List<Runnable> threadsOf(Way way, List<TokenVectors> first, List<TokenVectors> second) {
    List<TokenVectors> both = Stream.concat(first.stream(), second.stream()).toList();
    return switch (way) {
      case ONE_CALLER -> List.of(() -> search(both, 1));
      case TWO_THREADS -> List.of(() -> search(both, 2));
      case TWO_CALLERS -> List.of(() -> search(first, 1), () -> search(second, 1));
      case BATCH -> List.of(() -> index.searchAll(both, SearchOptions.defaults()));
      case ARITHMETIC_ON_ONE -> List.of(() -> multiply(both.size()));
      case ARITHMETIC_ON_TWO -> List.of(() -> multiply(listLength), () -> multiply(listLength));
    };
  }

  private void search(List<TokenVectors> list, int threads) {
    SearchOptions options = SearchOptions.builder().threads(threads).build();
    list.forEach(query -> index.search(query, options));
  }

  /** Does arithmetic that stays in the CPU cache, in proportion to the number of queries. */
  private static void multiply(int queries) {
    FloatPanel panel = new FloatPanel(DIMENSIONS);
    panel.reset(FloatPanel.WIDE);
    RowBlock rows = new RowBlock(FloatPanel.WIDE, DIMENSIONS);
    float[] products = new float[FloatPanel.WIDE * FloatPanel.WIDE];
    for (int i = 0; i < PRODUCTS_PER_QUERY * queries; i++) {
      Kernels.BEST.dots(panel, rows, FloatPanel.WIDE, products, 0, FloatPanel.WIDE);
    }
  }

  /** Returns a list of queries that are evenly spaced from the one at {@code first}. */
  private List<TokenVectors> list(int first) {
    return IntStream.range(0, listLength)
        .map(i -> (int) ((first + (long) i * queries.size() / listLength) % queries.size()))
        .mapToObj(query -> queries.get(query).vectors())
        .toList();
  }

  private static double time(List<Runnable> jobs) throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    long start = System.nanoTime();
    jobs.forEach(job -> threads.add(Thread.ofPlatform().start(job)));
    for (Thread thread : threads) {
      thread.join();
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
