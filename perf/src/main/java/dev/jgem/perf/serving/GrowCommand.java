package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.DocumentBatches;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares indexes that result from many writes with indexes built from the same documents. */
@Command(
    name = "grow",
    description = {
      "Compares an index that is grown from empty with one built in one go.",
      "With DONOR sets, also replaces half of an index's documents, and compares the "
          + "result with a new build of the same documents."
    },
    footer = {
      "  perf/run grow scifact --rate 500",
      "  perf/run grow squad scifact mixed --passes 1 --queries 500"
    })
public final class GrowCommand extends BenchmarkCommand {
  private static final int BATCH = 100;

  /** An index to compare, and the rate in documents per second at which it was written. */
  private record ComparedIndex(String name, Index index, double rate) {}

  @Parameters(index = "0", paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "DONOR",
      description =
          "Sets whose documents replace every second document of SET. The queries of the "
              + "first DONOR are run too.")
  private List<Path> donors = new ArrayList<>();

  @Option(
      names = "--storage",
      description = "How vectors are stored: f32, f16 or compact (default: f16).")
  private Storage storage = Storage.F16;

  @Option(
      names = "--rate",
      description = "The maximum number of documents to add per second (default: no limit).")
  private int rate = Integer.MAX_VALUE;

  @Override
  public void run() throws IOException {
    requirePositive("--rate", rate);
    BenchSet set = new BenchSet(folder);
    IndexWorkspace.Built bulk = workspace().index(set, storage, false);
    MarkdownTable table = table("Index", "Documents a second", "MB", "`auto`", "`gem`");
    Path live = workspace().scratch("grown");
    try (Index built = Index.open(bulk.index())) {
      try (Index grown =
          Index.create(
              live, built.info().dimensions(), IndexOptions.builder().storage(storage).build())) {
        double achieved = grow(set, grown);
        compare(
            table,
            set.workload().limit(queries),
            new ComparedIndex(
                "built", built, (double) built.info().documents() / bulk.cost().seconds()),
            new ComparedIndex("grown", grown, achieved));
      }
      FolderCleanup.delete(live);
      if (!donors.isEmpty()) {
        built.backup(live);
        replaceHalf(set, live, table);
      }
    } finally {
      FolderCleanup.delete(live);
    }
  }

  /**
   * Adds all of the set's documents, and returns the rate in documents per second. The time
   * includes waiting for maintenance to finish.
   */
  private double grow(BenchSet set, Index index) throws IOException {
    long start = System.nanoTime();
    try (VectorSource source = set.documents()) {
      DocumentBatches.forEach(
          source,
          BATCH,
          batch -> {
            index.add(batch);
            LockSupport.parkNanos(
                start + index.info().documents() * 1_000_000_000L / rate - System.nanoTime());
          });
    }
    double written = (System.nanoTime() - start) / 1e9;
    index.maintain();
    System.err.println("all were searchable after " + number(written, 1) + " s");
    return (double) index.info().documents() * 1e9 / (double) (System.nanoTime() - start);
  }

  private void replaceHalf(BenchSet set, Path live, MarkdownTable table) throws IOException {
    Path fresh = workspace().scratch("fresh");
    try (Index index = Index.openForWriting(live)) {
      List<String> ids = index.ids();
      long start = System.nanoTime();
      int replaced = 0;
      for (Path donor : donors) {
        replaced = replace(index, ids, replaced, new BenchSet(donor));
      }
      index.compact();
      double achieved = replaced * 1e9 / (double) (System.nanoTime() - start);
      List<Document> allQueries = new ArrayList<>(set.workload().limit(queries).queries());
      allQueries.addAll(new BenchSet(donors.getFirst()).workload().limit(queries).queries());
      IndexOptions options = IndexOptions.builder().storage(storage).build();
      try (Index rebuilt =
          Index.build(
              fresh,
              index.info().dimensions(),
              options,
              index.ids().stream().map(id -> index.get(id).orElseThrow()))) {
        compare(
            table,
            BatchExact.answer(live, allQueries, 100),
            new ComparedIndex(number(replaced, 0) + " replaced, compacted", index, achieved),
            new ComparedIndex("the same documents, built", rebuilt, Double.NaN));
      }
    } finally {
      FolderCleanup.delete(fresh);
    }
  }

  /**
   * Replaces every second document of {@code ids} with one from {@code donor}, continuing after the
   * {@code before} that are already replaced. Returns the total number replaced so far.
   */
  private static int replace(Index index, List<String> ids, int before, BenchSet donor)
      throws IOException {
    Set<String> own = new HashSet<>(ids);
    int replaced = before;
    try (VectorSource source = donor.documents()) {
      for (Document document = source.next(); document != null && replaced < ids.size() / 2; ) {
        try (Batch batch = index.batch()) {
          for (int end = Math.min(replaced + BATCH, ids.size() / 2);
              document != null && replaced < end;
              document = source.next()) {
            if (!own.contains(document.id()) && !index.contains(document.id())) {
              batch.delete(ids.get(2 * replaced++));
              batch.add(document);
            }
          }
          batch.commit();
        }
      }
    }
    return replaced;
  }

  private void compare(
      MarkdownTable table, QueryWorkload workload, ComparedIndex first, ComparedIndex second)
      throws IOException {
    List<Contender> contenders = new ArrayList<>();
    for (Index index : List.of(first.index, second.index)) {
      for (Strategy strategy : List.of(Strategy.AUTO, Strategy.GEM)) {
        contenders.add(
            Contender.of("", workload, 10, index, SearchOptions.builder().strategy(strategy)));
      }
    }
    List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
    row(table, first, results.subList(0, 2));
    row(table, second, results.subList(2, 4));
  }

  private static void row(
      MarkdownTable table, ComparedIndex compared, List<ContenderResult> results) {
    table.row(
        compared.name,
        number(compared.rate, 0),
        number((double) compared.index.info().diskBytes() / 1e6, 1),
        MarkdownTable.recallAndMillis(results.get(0)),
        MarkdownTable.recallAndMillis(results.get(1)));
  }
}
