package dev.jgem.perf;

import static dev.jgem.perf.measure.Table.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.io.Evaluation;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.Stitched;
import dev.jgem.perf.data.Workload;
import dev.jgem.perf.data.Workspace;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.Outcome;
import dev.jgem.perf.measure.Race;
import dev.jgem.perf.measure.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "scale", description = "Compact storage, on a set and on one stitched from it.")
final class ScaleCommand extends Benchmark {
  /** Finding the true answers in the large set takes most of a second for each. */
  private static final int MAX_QUERIES = 130;

  @Parameters(paramLabel = "SET")
  private Path folder = Path.of("");

  @Option(names = "--times", description = "The larger set's size (default: ${DEFAULT-VALUE}).")
  private int times = 10;

  @Override
  void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    Path full = workspace().index(set, Storage.F16, true).index();
    Workspace.Built small = workspace().index(set, Storage.COMPACT, false);
    quality(set, small);
    Workspace.Built large =
        workspace()
            .index(
                set.name() + "-x" + times, () -> new Stitched(full, times), Storage.COMPACT, null);
    List<Document> asked = set.workload().limit(Math.min(queries, MAX_QUERIES)).queries();
    try (Index smallIndex = Index.open(small.index());
        Index largeIndex = Index.open(large.index())) {
      List<Contender> contenders = new ArrayList<>();
      contenders.addAll(presets(smallIndex, BatchExact.answer(small.index(), asked, 100)));
      contenders.addAll(presets(largeIndex, BatchExact.answer(large.index(), asked, 100)));
      List<Outcome> outcomes = Race.run(contenders, passes);
      Table table =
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
      row(table, set.name(), smallIndex.info(), small, outcomes.subList(0, 3));
      row(table, times + " times " + set.name(), largeIndex.info(), large, outcomes.subList(3, 6));
    }
  }

  private static List<Contender> presets(Index index, Workload workload) {
    return PRESETS.stream()
        .map(e -> Contender.of("", workload, 10, index, SearchOptions.builder().effort(e)))
        .toList();
  }

  private static void row(
      Table table, String name, IndexInfo info, Workspace.Built built, List<Outcome> sweep) {
    table.row(
        name,
        number((double) info.tokens(), 0),
        number(info.centroids(), 0),
        number((double) info.diskBytes() / info.tokens(), 1),
        number(built.cost().seconds(), 0) + " s",
        number(built.cost().peakBytes() / 1e9, 2) + " GB",
        Table.recallAndMillis(sweep.get(0)),
        Table.recallAndMillis(sweep.get(1)),
        Table.recallAndMillis(sweep.get(2)),
        number(Outcome.latencyAt(sweep, 0.95), 2));
  }

  /** What compact storage loses against exact search of the original vectors. */
  private void quality(BenchSet set, Workspace.Built compact) throws IOException {
    Workload workload = set.workload().limit(queries);
    boolean labelled = Files.exists(set.folder().resolve("queries/qrels.tsv"));
    List<String> ids = workload.queries().stream().map(Document::id).toList();
    Table table = table("Search", "Recall@10 of the originals' best", "MRR@10");
    List<Evaluation> rows = new ArrayList<>(List.of(new Evaluation(workload.truth(), ids, 10)));
    try (Index index = Index.open(compact.index())) {
      SearchOptions options = SearchOptions.builder().effort(Effort.BALANCED).build();
      List<List<Hit>> hits =
          workload.queries().stream().map(q -> index.search(q.vectors(), options).hits()).toList();
      rows.add(workload.metrics(hits, 10));
    }
    for (int i = 0; i < rows.size(); i++) {
      table.row(
          i == 0 ? "exact, original vectors" : "`balanced`, compact",
          number(rows.get(i).recallAgainstExact(workload.truth()), 3),
          number(labelled ? rows.get(i).mrr(set.labels()) : Double.NaN, 4));
    }
  }
}
