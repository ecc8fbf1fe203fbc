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

/** The gate reads this command's table from other revisions, so its columns stay as they are. */
@Command(name = "recall", description = "Recall@10 of each preset, untimed.")
public final class RecallCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET")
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
