package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.WriteOptions;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures how the cost of a write depends on the index's size, and how writes slow searches. */
@Command(
    name = "writes",
    description = {
      "Measures the latency of single writes, and of searches during writes.",
      "Single writes are timed on a small and on a large index. Searches are timed on "
          + "the large one."
    },
    footer = {
      "  perf/run writes scifact mixed",
      "  perf/run writes scifact mixed --reuse --rate 500 --seconds 10"
    })
public final class WritesCommand extends BenchmarkCommand {
  private static final int DOCUMENTS = 300;
  private static final int ROUNDS = 4;

  /** A pause that lets maintenance link the last writes before a period without writes begins. */
  private static final long SETTLE_NANOS = 300_000_000;

  @Parameters(index = "0", paramLabel = "SMALL_SET", description = "The smaller benchmark set.")
  private Path small = Path.of("");

  @Parameters(index = "1", paramLabel = "LARGE_SET", description = "The larger benchmark set.")
  private Path large = Path.of("");

  @Option(
      names = "--rate",
      description =
          "How many documents to replace per second during searches (default: "
              + "${DEFAULT-VALUE}).")
  private int rate = 100;

  @Option(
      names = "--seconds",
      description =
          "The length of each period of searches, with or without writes (default: "
              + "${DEFAULT-VALUE}).")
  private double seconds = 4;

  private int searches;
  private int replacements;

  @Override
  public void run() throws IOException {
    requirePositive("--rate", rate);
    requireAboveZero("--seconds", seconds);
    List<BenchSet> sets = List.of(new BenchSet(small), new BenchSet(large));
    List<Path> copies = List.of(workspace().scratch("small"), workspace().scratch("large"));
    try {
      for (int i = 0; i < sets.size(); i++) {
        try (Index index = Index.open(workspace().indexWithFilterFields(sets.get(i)).index())) {
          index.backup(copies.get(i));
        }
      }
      WriteOptions manual = WriteOptions.builder().background(false).build();
      try (Index first = Index.openForWriting(copies.get(0), manual);
          Index second = Index.openForWriting(copies.get(1), manual)) {
        singleWrites(sets, List.of(first, second));
      }
      try (Index index = Index.openForWriting(copies.get(1))) {
        searchesBesideWrites(index, sets.get(1).workload().limit(queries));
      }
    } finally {
      for (Path copy : copies) {
        FolderCleanup.delete(copy);
      }
    }
  }

  /**
   * Adds, links and deletes the same documents in both indexes alternately. The first half of the
   * writes is an untimed warm-up.
   */
  private void singleWrites(List<BenchSet> sets, List<Index> indexes) throws IOException {
    List<String> ids = indexes.getFirst().ids();
    int count = Math.min(Math.min(DOCUMENTS, queries), ids.size());
    long[][] nanos = new long[indexes.size()][3];
    for (int write = -count; write < count; write++) {
      String templateId = ids.get((int) ((long) (write + count) * ids.size() / (2L * count)));
      Document document =
          new Document(
              "added:" + write, indexes.getFirst().get(templateId).orElseThrow().vectors());
      for (int i = 0; i < indexes.size(); i++) {
        long start = System.nanoTime();
        indexes.get(i).add(document);
        long added = System.nanoTime();
        indexes.get(i).maintain();
        long linked = System.nanoTime();
        indexes.get(i).delete(document.id());
        if (write >= 0) {
          nanos[i][0] += added - start;
          nanos[i][1] += linked - added;
          nanos[i][2] += System.nanoTime() - linked;
        }
      }
    }
    MarkdownTable table = table("Mean ms", sets.get(0).name(), sets.get(1).name(), "Ratio");
    List<String> names = List.of("add", "its linking, alone", "delete");
    for (int kind = 0; kind < names.size(); kind++) {
      table.row(
          names.get(kind),
          number(nanos[0][kind] / 1e6 / count, 2),
          number(nanos[1][kind] / 1e6 / count, 2),
          number((double) nanos[1][kind] / (double) nanos[0][kind], 2));
    }
  }

  /**
   * Alternates periods of searches with and without a writer. The first two rounds are a warm-up.
   */
  private void searchesBesideWrites(Index index, QueryWorkload workload) throws IOException {
    List<String> ids = index.ids();
    Histogram quiet = new Histogram(3);
    Histogram busy = new Histogram(3);
    for (int round = -2; round < ROUNDS; round++) {
      if (round == 0) {
        quiet.reset();
        busy.reset();
        replacements = 0;
      }
      search(index, workload, quiet);
      int first = (round + 2) * (int) (rate * seconds);
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(() -> replace(index, ids, first), Thread.ofPlatform()::start);
      search(index, workload, busy);
      writer.join();
      LockSupport.parkNanos(Math.min(SETTLE_NANOS, (long) (seconds * 1e9)));
    }
    List<List<Hit>> hits = new ArrayList<>();
    workload.queries().forEach(query -> hits.add(index.search(query.vectors(), 10).hits()));
    System.err.println(
        "recall afterwards: "
            + number(workload.metrics(hits, 10).recallAgainstExact(workload.truth()), 3));
    MarkdownTable table =
        table("Replacements a second", "p50 ms", "p99 ms", "p99.9 ms", "Times the quiet p99");
    row(table, 0, quiet, quiet);
    row(table, replacements / (ROUNDS * seconds), busy, quiet);
  }

  private void search(Index index, QueryWorkload workload, Histogram nanos) {
    for (long begin = System.nanoTime(); System.nanoTime() - begin < seconds * 1e9; ) {
      Document query =
          workload.queries().get((int) (searches++ * 7919L % workload.queries().size()));
      long start = System.nanoTime();
      index.search(query.vectors(), 10);
      nanos.recordValue(System.nanoTime() - start);
    }
  }

  /**
   * Replaces documents with identical copies, one in each commit, so that the true answers do not
   * change.
   */
  private void replace(Index index, List<String> ids, int first) {
    long start = System.nanoTime();
    try {
      for (int write = 0; System.nanoTime() - start < seconds * 1e9; write++) {
        index.add(index.get(ids.get((int) ((first + write) * 7919L % ids.size()))).orElseThrow());
        replacements++;
        LockSupport.parkNanos(start + (write + 1) * 1_000_000_000L / rate - System.nanoTime());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void row(MarkdownTable table, double rate, Histogram nanos, Histogram quiet) {
    table.row(
        number(rate, 0),
        number(nanos.getValueAtPercentile(50) / 1e6, 2),
        number(nanos.getValueAtPercentile(99) / 1e6, 2),
        number(nanos.getValueAtPercentile(99.9) / 1e6, 2),
        number(
            (double) nanos.getValueAtPercentile(99) / (double) quiet.getValueAtPercentile(99), 2));
  }
}
