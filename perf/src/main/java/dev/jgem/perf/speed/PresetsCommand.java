package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a row for each set, with its build time and each preset's recall and latency. */
@Command(
    name = "presets",
    description = {
      "Measures the build time, and the recall@10 and latency of each preset.",
      "The presets are the efforts fast, balanced and accurate."
    },
    footer = {
      "  perf/run presets scifact squad --passes 1",
      "  perf/run presets mixed --reuse --no-gem --ask other-set/queries"
    })
public final class PresetsCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", arity = "1..*", description = "The benchmark sets.")
  private List<Path> sets = new ArrayList<>();

  @Option(names = "--train", description = "Build with the sets' training pairs.")
  private boolean train;

  @Option(
      names = "--ask",
      paramLabel = "FOLDER",
      description =
          "Run the queries in this vector folder instead of the set's own. May be repeated.")
  private List<Path> queryFolders = new ArrayList<>();

  @Option(names = "--no-gem", description = "Leave out the columns of the gem strategy.")
  private boolean withoutGem;

  @Override
  public void run() throws IOException {
    List<String> headings = new ArrayList<>(List.of("Set", "Build"));
    PRESETS.forEach(effort -> headings.add("`" + lower(effort) + "`"));
    gemEfforts().forEach(effort -> headings.add("`gem` `" + lower(effort) + "`"));
    MarkdownTable table = table(headings.toArray(String[]::new));
    for (Path folder : sets) {
      BenchSet set = new BenchSet(folder);
      IndexWorkspace.Built built = workspace().index(set, Storage.F16, train);
      String name = set.name() + (train ? ", trained" : "");
      if (queryFolders.isEmpty()) {
        measure(table, name, built, set.workload().limit(queries));
      }
      for (Path queryFolder : queryFolders) {
        List<Document> otherQueries =
            QueryWorkload.spaced(VectorSource.readAll(queryFolder, ItemKind.QUERY), queries);
        measure(
            table,
            name + ", asked " + queryFolder.getFileName(),
            built,
            BatchExact.answer(built.index(), otherQueries, 100));
      }
    }
  }

  private List<Effort> gemEfforts() {
    return withoutGem ? List.of() : List.of(Effort.BALANCED, Effort.ACCURATE);
  }

  private void measure(
      MarkdownTable table, String name, IndexWorkspace.Built built, QueryWorkload workload)
      throws IOException {
    try (Index index = Index.open(built.index())) {
      List<Contender> contenders = new ArrayList<>();
      for (Effort effort : PRESETS) {
        contenders.add(
            Contender.of("", workload, 10, index, SearchOptions.builder().effort(effort)));
      }
      for (Effort effort : gemEfforts()) {
        SearchOptions.Builder gem = SearchOptions.builder().strategy(Strategy.GEM).effort(effort);
        contenders.add(Contender.of("", workload, 10, index, gem));
      }
      List<String> cells = new ArrayList<>(List.of(name, number(built.cost().seconds(), 0) + " s"));
      InterleavedTimer.run(contenders, passes)
          .forEach(result -> cells.add(MarkdownTable.recallAndMillis(result)));
      table.row(cells.toArray(String[]::new));
    }
  }
}
