package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.data.StitchedCorpus;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares compact indexes of a set and of a larger {@link StitchedCorpus} made from the set. */
@Command(
    name = "scale",
    description = {
      "Measures how build time, memory and latency grow with the size of the corpus.",
      "Uses compact storage, on SET and on a larger corpus that is generated from spans"
          + " of SET's documents.",
      "First prints the size and recall of i8 and compact storage on SET."
    },
    footer = {"  perf/run scale mixed", "  perf/run scale scifact --times 3 --reuse"})
public final class ScaleCommand extends BenchmarkCommand {
  /** Limits the run time: the true answers in the larger corpus take almost a second per query. */
  private static final int MAX_QUERIES = 130;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--times",
      description =
          "The size of the larger corpus, as a multiple of SET's (default: " + "${DEFAULT-VALUE}).")
  private int times = 10;

  @Override
  public void run() throws IOException {
    requirePositive("--times", times);
    BenchSet set = new BenchSet(folder);
    Path full = workspace().index(set, Storage.F16, true).index();
    IndexWorkspace.Built small = workspace().index(set, Storage.COMPACT, false);
    Path bytes = workspace().index(set, Storage.I8, false).index();
    StorageQuality.print(this, set, List.of(bytes, small.index()));
    IndexWorkspace.Built large =
        workspace()
            .index(
                set.name() + "-x" + times,
                set,
                () -> new StitchedCorpus(full, times),
                IndexOptions.builder().storage(Storage.COMPACT).build());
    List<Document> queryList = set.workload().limit(Math.min(queries, MAX_QUERIES)).queries();
    try (Index smallIndex = Index.open(small.index());
        Index largeIndex = Index.open(large.index())) {
      List<Contender> contenders = new ArrayList<>();
      contenders.addAll(presets(smallIndex, BatchExact.answer(small.index(), queryList, 100)));
      contenders.addAll(presets(largeIndex, BatchExact.answer(large.index(), queryList, 100)));
      List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
      MarkdownTable table =
          table(
              "Set",
              "Tokens",
              "Centroids",
              "Bytes a token",
              "Build",
              "Peak memory",
              "`fast`",
              "`balanced`",
              "`accurate`",
              "ms at 0.95");
      row(table, set.name(), smallIndex.info(), small, results.subList(0, 3));
      row(table, times + " times " + set.name(), largeIndex.info(), large, results.subList(3, 6));
    }
  }

  private static List<Contender> presets(Index index, QueryWorkload workload) {
    return PRESETS.stream()
        .map(e -> Contender.of("", workload, 10, index, SearchOptions.builder().effort(e)))
        .toList();
  }

  private static void row(
      MarkdownTable table,
      String name,
      IndexInfo info,
      IndexWorkspace.Built built,
      List<ContenderResult> sweep) {
    table.row(
        name,
        number((double) info.tokens(), 0),
        number(info.centroids(), 0),
        number((double) info.diskBytes() / info.tokens(), 1),
        number(built.cost().seconds(), 0) + " s",
        number(built.cost().peakBytes() / 1e9, 2) + " GB",
        MarkdownTable.recallAndMillis(sweep.get(0)),
        MarkdownTable.recallAndMillis(sweep.get(1)),
        MarkdownTable.recallAndMillis(sweep.get(2)),
        number(ContenderResult.latencyAt(sweep, 0.95), 2));
  }
}
