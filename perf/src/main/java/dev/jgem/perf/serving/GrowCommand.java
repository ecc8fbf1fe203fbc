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

@Command(
    name = "grow",
    description = "An index grown from empty, and one half replaced, beside built ones.")
public final class GrowCommand extends BenchmarkCommand {
  private static final int BATCH = 100;

  /** An index, and the documents a second at which it was made. */
  private record Entrant(String name, Index index, double rate) {}

  @Parameters(index = "0", paramLabel = "SET")
  private Path folder = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "DONOR",
      description =
          "Sets whose documents replace every other one. The first one's queries are asked too.")
  private List<Path> donors = new ArrayList<>();

  @Option(names = "--storage", description = "Default: f16.")
  private Storage storage = Storage.F16;

  @Option(names = "--rate", description = "The most documents a second to add (default: no limit).")
  private int rate = Integer.MAX_VALUE;

  @Override
  public void run() throws IOException {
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
            new Entrant("built", built, (double) built.info().documents() / bulk.cost().seconds()),
            new Entrant("grown", grown, achieved));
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

  /** Returns the documents a second, until maintenance has nothing left to do. */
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
      List<Document> asked = new ArrayList<>(set.workload().limit(queries).queries());
      asked.addAll(new BenchSet(donors.getFirst()).workload().limit(queries).queries());
      IndexOptions options = IndexOptions.builder().storage(storage).build();
      try (Index rebuilt =
          Index.build(
              fresh,
              index.info().dimensions(),
              options,
              index.ids().stream().map(id -> index.get(id).orElseThrow()))) {
        compare(
            table,
            BatchExact.answer(live, asked, 100),
            new Entrant(number(replaced, 0) + " replaced, compacted", index, achieved),
            new Entrant("the same documents, built", rebuilt, Double.NaN));
      }
    } finally {
      FolderCleanup.delete(fresh);
    }
  }

  /** Goes on with every other one of {@code ids}, and returns how many of those are now gone. */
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

  private void compare(MarkdownTable table, QueryWorkload workload, Entrant first, Entrant second)
      throws IOException {
    List<Contender> contenders = new ArrayList<>();
    for (Index index : List.of(first.index, second.index)) {
      for (Strategy strategy : List.of(Strategy.AUTO, Strategy.GEM)) {
        contenders.add(
            Contender.of("", workload, 10, index, SearchOptions.builder().strategy(strategy)));
      }
    }
    List<ContenderResult> outcomes = InterleavedTimer.run(contenders, passes);
    row(table, first, outcomes.subList(0, 2));
    row(table, second, outcomes.subList(2, 4));
  }

  private static void row(MarkdownTable table, Entrant entrant, List<ContenderResult> outcomes) {
    table.row(
        entrant.name,
        number(entrant.rate, 0),
        number((double) entrant.index.info().diskBytes() / 1e6, 1),
        MarkdownTable.recallAndMillis(outcomes.get(0)),
        MarkdownTable.recallAndMillis(outcomes.get(1)));
  }
}
