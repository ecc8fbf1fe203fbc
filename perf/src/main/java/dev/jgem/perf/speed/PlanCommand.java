package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.capacity.CapacityPlan;
import dev.jgem.capacity.CapacityPlanner;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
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
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Puts the estimates of the {@link CapacityPlanner} beside measurements of real indexes. */
@Command(
    name = "plan",
    description = {
      "Compares the planner's disk, build time and latency with those of real indexes.",
      "The planner is told only the shape of each corpus and the mean length of its queries."
    },
    footer = {"  perf/run plan scifact squad", "  perf/run plan mixed --storage compact --times 3"})
public final class PlanCommand extends BenchmarkCommand {
  /** Limits the time that the true answers take in a large corpus. */
  private static final int MAX_QUERIES = 260;

  @Parameters(paramLabel = "SET", arity = "1..*", description = "The benchmark sets.")
  private List<Path> sets = new ArrayList<>();

  @Option(names = "--storage", description = "The storage mode (default: f16).")
  private Storage storage = Storage.F16;

  @Option(
      names = "--times",
      split = ",",
      description = "The sizes of the corpora, as multiples of SET's (default: ${DEFAULT-VALUE}).")
  private List<Integer> multiples = List.of(1);

  @Override
  public void run() throws IOException, InterruptedException {
    multiples.forEach(times -> requirePositive("--times", times));
    MarkdownTable table =
        table(
            "Corpus",
            "Tokens",
            "Dimensions",
            "Disk, MB",
            "Plan's error",
            "Build, s",
            "Plan's error",
            "Recall and latency",
            "Plan's error",
            "p99, ms",
            "Plan's error");
    for (Path folder : sets) {
      for (int times : multiples) {
        compare(table, new BenchSet(folder), times);
      }
    }
  }

  private void compare(MarkdownTable table, BenchSet set, int times)
      throws IOException, InterruptedException {
    IndexWorkspace.Built built = workspace().enlarged(set, storage, times);
    List<Document> asked = QueryWorkload.spaced(set.queries(), Math.min(queries, MAX_QUERIES));
    QueryWorkload workload = workspace().exactAnswers(built, asked);
    try (Index index = Index.open(built.index())) {
      IndexInfo info = index.info();
      Contender search = Contender.of("", workload, 10, index, SearchOptions.builder());
      ContenderResult real = InterleavedTimer.run(List.of(search), passes).getFirst();
      CapacityPlan plan = plan(info, asked);
      CapacityPlan.Performance planned = plan.performance().orElseThrow();
      table.row(
          (times == 1 ? "" : times + " times ") + set.name() + ", `" + lower(storage) + "`",
          number((double) info.tokens(), 0),
          number(info.dimensions(), 0),
          number(info.diskBytes() / 1e6, 0),
          error((double) plan.diskBytes(), (double) info.diskBytes()),
          number(built.cost().seconds(), 0),
          error(planned.buildSeconds(), built.cost().seconds()),
          MarkdownTable.recallAndMillis(real),
          error(planned.meanMillis(), real.mean()),
          number(real.p99(), 1),
          error(planned.p99Millis(), real.p99()));
    }
  }

  private CapacityPlan plan(IndexInfo info, List<Document> asked)
      throws IOException, InterruptedException {
    double queryTokens =
        asked.stream().mapToInt(query -> query.vectors().tokens()).average().orElseThrow();
    return CapacityPlanner.of(
            info.documents(), (double) info.tokens() / info.documents(), info.dimensions())
        .withQueryTokens((int) Math.round(queryTokens))
        .withMachineMemoryBytes(2 * Math.max(info.diskBytes(), 1 << 30)) // Room for one shard.
        .plan(List.of(storage), workspace().folder())
        .getFirst();
  }

  private static String error(double planned, double real) {
    return String.format(Locale.ROOT, "%+.1f%%", 100 * (planned / real - 1));
  }
}
