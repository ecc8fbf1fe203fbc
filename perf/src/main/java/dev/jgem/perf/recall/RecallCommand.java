package dev.jgem.perf.recall;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * Prints the recall of each strategy and effort. The gate parses this table from other revisions
 * too, so the columns must not change.
 */
@Command(
    name = "recall",
    description = "Measures the recall@10 of each preset, without timing.",
    footer = {"  perf/run recall scifact", "  perf/run recall mixed --reuse --queries 300"})
public final class RecallCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    try (Index index = Index.open(workspace().index(set, Storage.F16, false).index())) {
      MarkdownTable table = table("Search", "Recall@10");
      for (Strategy strategy : List.of(Strategy.AUTO, Strategy.GEM)) {
        for (Effort effort : PRESETS) {
          SearchOptions options = SearchOptions.builder().strategy(strategy).effort(effort).build();
          double recall = workload.recall(index, options);
          table.row(lower(strategy) + " " + lower(effort), MarkdownTable.number(recall, 4));
        }
      }
    }
  }
}
