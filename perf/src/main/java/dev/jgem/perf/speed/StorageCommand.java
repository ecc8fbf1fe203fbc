package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.Storage;
import dev.jgem.perf.data.BenchSet;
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
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints two tables on the indexes of one set: their size and recall, and their speed. */
@Command(
    name = "storage",
    description =
        "Compares storage modes: their size, their recall against the original vectors, and the"
            + " time of a default search and of its exact stage.",
    footer = {"  perf/run storage mixed", "  perf/run storage scifact --modes f16,i8 --reuse"})
public final class StorageCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--modes",
      split = ",",
      paramLabel = "STORAGE",
      description = "The storage modes to compare (default: f16,i8,compact).")
  private List<Storage> modes = List.of(Storage.F16, Storage.I8, Storage.COMPACT);

  @Option(names = "--no-times", description = "Print only the sizes and recalls.")
  private boolean noTimes;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    List<Path> built = new ArrayList<>();
    for (Storage mode : modes) {
      built.add(workspace().index(set, mode, false).index());
    }
    StorageQuality.print(this, set, built);
    if (noTimes) {
      return;
    }
    List<TimedIndex> indexes = new ArrayList<>();
    try {
      for (Path index : built) {
        indexes.add(new TimedIndex(Index.open(index)));
      }
      times(indexes, set.workload().limit(queries));
    } finally {
      for (TimedIndex timed : indexes) {
        timed.index.close();
      }
    }
  }

  private void times(List<TimedIndex> indexes, QueryWorkload workload) throws IOException {
    List<Contender> contenders = indexes.stream().map(timed -> timed.contender(workload)).toList();
    // The timer cannot reset the stage's totals after its warm-up, so a run of its own warms up.
    InterleavedTimer.run(contenders, 1);
    indexes.forEach(TimedIndex::reset);
    List<ContenderResult> results = InterleavedTimer.runWithoutWarmUp(contenders, passes);
    double searches = (double) passes * workload.queries().size();
    MarkdownTable table =
        table("Storage", "`balanced`", "Exact stage, ms", "Documents", "Microseconds a document");
    for (int i = 0; i < indexes.size(); i++) {
      TimedIndex timed = indexes.get(i);
      table.row(
          results.get(i).name(),
          MarkdownTable.recallAndMillis(results.get(i)),
          number(timed.exactNanos / 1e6 / searches, 3),
          number(timed.exactDocuments / searches, 1),
          number(timed.exactNanos / 1e3 / timed.exactDocuments, 2));
    }
  }

  /** An open index, and the totals of the exact stage over its searches. */
  private static final class TimedIndex {
    final Index index;
    long exactNanos;
    long exactDocuments;

    TimedIndex(Index index) {
      this.index = index;
    }

    Contender contender(QueryWorkload workload) {
      SearchOptions options = SearchOptions.defaults();
      return new Contender(
          StorageQuality.name(index.info().storage()),
          workload,
          options.k(),
          query ->
              () -> {
                SearchResult result = index.search(query, options);
                exactNanos += result.stats().rerankNanos();
                exactDocuments += result.stats().reranked();
                return result.hits();
              });
    }

    void reset() {
      exactNanos = 0;
      exactDocuments = 0;
    }
  }
}
