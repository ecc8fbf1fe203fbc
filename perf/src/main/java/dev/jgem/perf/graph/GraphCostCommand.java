package dev.jgem.perf.graph;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.DocumentSample;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures what each kind of graph adds to a build and to later writes. */
@Command(
    name = "graph-cost",
    description = {
      "Measures the time of a build and the rate of adds, for each kind of graph.",
      "An add includes its linking. The indexes take turns, and the first kind is the baseline."
    },
    footer = {"  perf/run graph-cost squad", "  perf/run graph-cost mixed --graphs fast,none"})
public final class GraphCostCommand extends BenchmarkCommand {
  private static final int WARM_UP_DOCUMENTS = 5000;
  private static final int BATCH = 100;

  /** The number of timed turns. As many untimed ones precede them. */
  private static final int TURNS = 8;

  private static final int SINGLE_ADDS_PER_TURN = 20;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--graphs",
      split = ",",
      description = "The kinds of graph (default: ${DEFAULT-VALUE}).")
  private List<GraphKind> kinds = List.of(GraphKind.FAST, GraphKind.NONE, GraphKind.PAPER);

  /** A writable copy of one kind's index, and the time that its adds have taken. */
  private static final class Writer {
    final Index index;
    long batchNanos;
    long singleNanos;

    Writer(Index index) {
      this.index = index;
    }

    long timeAdding(List<Document> documents) throws IOException {
      long start = System.nanoTime();
      index.add(documents);
      index.maintain();
      return System.nanoTime() - start;
    }
  }

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    // Otherwise the first kind would pay for compiling the code that all kinds share.
    int sampled = Math.min(WARM_UP_DOCUMENTS, set.size());
    workspace()
        .index(
            set.name() + "-warm-up",
            set,
            () -> new DocumentSample(set, 0, sampled),
            IndexOptions.builder());
    List<IndexWorkspace.Built> builds = new ArrayList<>();
    for (GraphKind kind : kinds) {
      builds.add(workspace().index(set, kind));
    }
    List<Path> copies = new ArrayList<>();
    List<Writer> writers = new ArrayList<>();
    try {
      for (IndexWorkspace.Built built : builds) {
        copies.add(workspace().scratch("graph-" + copies.size()));
        try (Index index = Index.open(built.index())) {
          index.backup(copies.getLast());
        }
        writers.add(new Writer(Index.openForWriting(copies.getLast(), MANUAL_MAINTENANCE)));
      }
      addInTurns(writers);
      print(builds, writers);
    } finally {
      for (Writer writer : writers) {
        writer.index.close();
      }
      for (Path copy : copies) {
        FolderCleanup.delete(copy);
      }
    }
  }

  /** Adds copies of stored documents under new ids. */
  private static void addInTurns(List<Writer> writers) throws IOException {
    Index source = writers.getFirst().index;
    List<String> ids = source.ids();
    int added = 0;
    for (int turn = -TURNS; turn < TURNS; turn++) {
      List<Document> fresh = new ArrayList<>();
      for (; fresh.size() < BATCH + SINGLE_ADDS_PER_TURN; added++) {
        Document stored = source.get(ids.get((int) (added * 7919L % ids.size()))).orElseThrow();
        fresh.add(new Document("added:" + added, stored.vectors()));
      }
      for (Writer writer : writers) {
        if (turn == 0) {
          writer.batchNanos = 0;
          writer.singleNanos = 0;
        }
        writer.batchNanos += writer.timeAdding(fresh.subList(0, BATCH));
        for (Document document : fresh.subList(BATCH, fresh.size())) {
          writer.singleNanos += writer.timeAdding(List.of(document));
        }
      }
    }
  }

  private void print(List<IndexWorkspace.Built> builds, List<Writer> writers) {
    MarkdownTable table =
        table(
            "Graph",
            "Build, s",
            "Ratio",
            "Adds a second, in batches of " + BATCH,
            "Ratio",
            "One at a time",
            "Ratio");
    Writer first = writers.getFirst();
    for (int i = 0; i < kinds.size(); i++) {
      double seconds = builds.get(i).cost().seconds();
      Writer writer = writers.get(i);
      table.row(
          "`" + lower(kinds.get(i)) + "`",
          number(seconds, 0),
          number(seconds / builds.getFirst().cost().seconds(), 2),
          number(1e9 * TURNS * BATCH / (double) writer.batchNanos, 0),
          number((double) first.batchNanos / (double) writer.batchNanos, 2),
          number(1e9 * TURNS * SINGLE_ADDS_PER_TURN / (double) writer.singleNanos, 0),
          number((double) first.singleNanos / (double) writer.singleNanos, 2));
    }
  }
}
