package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.io.Run;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Times the searches that group, page or limit their hits, against exact search. */
@Command(
    name = "groups",
    description = {
      "Measures recall and latency of groups, a later page and a score threshold.",
      "In the crowded case, one group holds the best 50 hits of every query."
    },
    footer = "  perf/run groups squad --queries 300")
public final class GroupsCommand extends BenchmarkCommand {
  private static final int CROWD = 50;
  private static final int GROUP_SIZE = 20;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload all = set.workload().limit(Math.min(queries, 200));
    Path copy = workspace().scratch("groups");
    try (Index index = Index.open(workspace().index(set, Storage.F16, true).index())) {
      index.backup(copy);
    }
    try (Index index = Index.openForWriting(copy, MANUAL_MAINTENANCE)) {
      label(index, all);
      // Half of the queries have a hit that reaches this score.
      double[] best =
          all.queries().stream()
              .mapToDouble(
                  query ->
                      all.truth().ranking(query.id()).getFirst().score() / query.vectors().tokens())
              .sorted()
              .toArray();
      List<Contender> contenders =
          List.of(
              Contender.of("10 hits", all, 10, index, SearchOptions.builder()),
              againstExact("10 groups", index, all, SearchOptions.builder().groupBy("file", 1)),
              againstExact(
                  "10 groups, crowded", index, all, SearchOptions.builder().groupBy("crowded", 1)),
              againstExact("the second page", index, all, SearchOptions.builder().offset(10)),
              againstExact(
                  "a threshold",
                  index,
                  all,
                  SearchOptions.builder().normalize(true).minScore((float) best[best.length / 2])));
      List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
      MarkdownTable table = table("Search", "Recall and latency", "Times the plain search");
      for (ContenderResult result : results) {
        table.row(
            result.name(),
            MarkdownTable.recallAndMillis(result),
            number(result.mean() / results.getFirst().mean(), 2));
      }
    } finally {
      FolderCleanup.delete(copy);
    }
  }

  /** Groups neighbouring documents, as the passages of a file are. */
  private static void label(Index index, QueryWorkload workload) throws IOException {
    Set<String> crowd =
        workload.queries().stream()
            .flatMap(query -> workload.truth().ranking(query.id()).stream().limit(CROWD))
            .map(Run.Entry::document)
            .collect(Collectors.toSet());
    try (Batch batch = index.batch()) {
      int position = 0;
      for (String id : index.ids()) {
        int file = position++ / GROUP_SIZE;
        batch.update(id, Map.of("file", file, "crowded", crowd.contains(id) ? -1 : file));
      }
      batch.commit();
    }
  }

  private static Contender againstExact(
      String name, Index index, QueryWorkload all, SearchOptions.Builder options) {
    SearchOptions exact = options.build().toBuilder().effort(Effort.EXACT).build();
    Map<String, List<Hit>> truth =
        all.queries().parallelStream()
            .collect(
                Collectors.toMap(
                    Document::id, query -> index.search(query.vectors(), exact).hits()));
    return Contender.of(name, new QueryWorkload(all.queries(), Run.of(truth)), 10, index, options);
  }
}
