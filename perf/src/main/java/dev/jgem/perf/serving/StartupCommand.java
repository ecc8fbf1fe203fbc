package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares the first searches in a JVM with the same searches after a warm-up. */
@Command(
    name = "startup",
    description = {
      "Measures the time to open an index and the latency of the first searches in a " + "new JVM.",
      "Run it once to build the index, and then again with --reuse, because a build "
          + "warms up the JVM."
    },
    footer = {"  perf/run startup mixed --reuse", "  perf/run startup mixed --reuse --warm-up"})
public final class StartupCommand extends BenchmarkCommand {
  private static final int FIRST_QUERIES = 20;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(names = "--warm-up", description = "Call Index.warmUp() before the first search.")
  private boolean warmUp;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    List<Document> first = workload.limit(FIRST_QUERIES).queries();
    Path built = workspace().index(set, Storage.F16, true).index();
    long start = System.nanoTime();
    try (Index index = Index.open(built)) {
      long opened = System.nanoTime();
      if (warmUp) {
        index.warmUp();
      }
      long ready = System.nanoTime();
      double[] early = millis(index, first);
      for (int pass = 0; pass <= passes; pass++) {
        millis(index, workload.queries());
      }
      // Time the same queries again, because some queries cost twice as much as others.
      double[] steady = millis(index, first);
      table(
              "Open, ms",
              "Warm-up, ms",
              "First search, ms",
              "Times its steady latency",
              "The first " + first.size() + ", times")
          .row(
              number((opened - start) / 1e6, 0),
              number((ready - opened) / 1e6, 0),
              number(early[0], 2),
              number(early[0] / steady[0], 2),
              number(Arrays.stream(early).sum() / Arrays.stream(steady).sum(), 2));
    }
  }

  private static double[] millis(Index index, List<Document> queries) {
    double[] millis = new double[queries.size()];
    for (int i = 0; i < millis.length; i++) {
      long start = System.nanoTime();
      index.search(queries.get(i).vectors(), SearchOptions.defaults());
      millis[i] = (System.nanoTime() - start) / 1e6;
    }
    return millis;
  }
}
