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

@Command(
    name = "startup",
    description = "The first searches of a JVM. Give --reuse, or the build warms it.")
public final class StartupCommand extends BenchmarkCommand {
  private static final int FIRST = 20;

  @Parameters(paramLabel = "SET")
  private Path folder = Path.of("");

  @Option(names = "--warm-up", description = "Call warmUp first.")
  private boolean warmUp;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    List<Document> first = workload.limit(FIRST).queries();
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
      // The same queries, since some cost twice what others do.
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
