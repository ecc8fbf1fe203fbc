package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.DocumentBatches;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures the recall of compact storage after a build, after growth and after retrainings. */
@Command(
    name = "decay",
    description = {
      "Measures how much recall compact storage loses as an index grows and is " + "retrained.",
      "Prints recall@10 against exact search of the original vectors, for an index "
          + "built in one go, for one grown from empty, and after each retraining."
    },
    footer = {"  perf/run decay scifact", "  perf/run decay scifact --batch 500 --retrainings 1"})
public final class DecayCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--batch",
      description =
          "How many documents to add between calls of maintain() (default: " + "${DEFAULT-VALUE}).")
  private int batchSize = 100;

  @Option(
      names = "--retrainings",
      description = "How many times to retrain the grown index (default: ${DEFAULT-VALUE}).")
  private int retrainings = 3;

  @Override
  public void run() throws IOException {
    requireNotNegative("--retrainings", retrainings);
    requirePositive("--batch", batchSize);
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    IndexWorkspace.Built bulk = workspace().index(set, Storage.COMPACT, false);
    MarkdownTable table =
        table("Index", "Exact", "`balanced`", "Bytes a token", "Centroids", "Seconds");
    try (Index built = Index.open(bulk.index())) {
      row(table, "built", built, workload, bulk.cost().seconds());
    }
    Path live = workspace().scratch("decay");
    IndexOptions options =
        IndexOptions.builder().storage(Storage.COMPACT).writeOptions(MANUAL_MAINTENANCE).build();
    try (Index index = Index.create(live, set.dimensions(), options)) {
      long start = System.nanoTime();
      grow(set, index);
      row(table, "grown", index, workload, secondsSince(start));
      for (int round = 1; round <= retrainings; round++) {
        start = System.nanoTime();
        index.retrain();
        row(table, "after retraining " + round, index, workload, secondsSince(start));
      }
    } finally {
      FolderCleanup.delete(live);
    }
  }

  private void grow(BenchSet set, Index index) throws IOException {
    try (VectorSource source = set.documents()) {
      DocumentBatches.forEach(
          source,
          batchSize,
          batch -> {
            index.add(batch);
            index.maintain();
          });
    }
  }

  private static void row(
      MarkdownTable table, String name, Index index, QueryWorkload workload, double seconds) {
    IndexInfo info = index.info();
    table.row(
        name,
        recall(index, workload, Effort.EXACT),
        recall(index, workload, Effort.BALANCED),
        number((double) info.diskBytes() / (double) info.tokens(), 1),
        number(info.centroids(), 0),
        number(seconds, 1));
  }

  private static String recall(Index index, QueryWorkload workload, Effort effort) {
    return number(workload.recall(index, SearchOptions.builder().effort(effort).build()), 3);
  }

  private static double secondsSince(long startNanos) {
    return (double) (System.nanoTime() - startNanos) / 1e9;
  }
}
