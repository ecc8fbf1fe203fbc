package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FilterFields;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import dev.jgem.perf.measure.ProcessUse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Looks for resource leaks. One thread writes, one searches the writer's index, and one refreshes
 * and searches a second reader, while the caller's thread prints the {@link ProcessUse}.
 */
@Command(
    name = "soak",
    description = {
      "Tracks memory, file handles and threads during a long run of searches and " + "writes.",
      "To see native memory, set JAVA_OPTS=-XX:NativeMemoryTracking=summary."
    },
    footer = {"  perf/run soak scifact", "  perf/run soak scifact --minutes 60"})
public final class SoakCommand extends BenchmarkCommand {
  private static final int ROWS = 10;
  private static final int BATCH = 10;

  @Parameters(
      paramLabel = "SET",
      description =
          "The benchmark set. Choose a small one, because all its documents are kept on the"
              + " heap.")
  private Path folder = Path.of("");

  @Option(names = "--minutes", description = "How long to run (default: ${DEFAULT-VALUE}).")
  private double minutes = 10;

  private final AtomicLong searches = new AtomicLong();
  private final AtomicLong writes = new AtomicLong();

  /** Set once by the caller's thread, to stop the three worker threads. */
  private volatile boolean done;

  @Override
  public void run() throws IOException, InterruptedException {
    requireAboveZero("--minutes", minutes);
    BenchSet set = new BenchSet(folder);
    List<Document> queryList = set.workload().limit(queries).queries();
    List<Document> documents;
    try (VectorSource source = new FilterFields(set.documents())) {
      documents = VectorSource.readAll(source);
    }
    Path scratch = workspace().scratch("soak");
    int dimensions = documents.getFirst().vectors().dimensions();
    try (Index writer =
            Index.build(scratch, dimensions, IndexOptions.defaults(), documents.stream());
        Index reader = Index.open(scratch);
        ExecutorService threads = Executors.newCachedThreadPool()) {
      List<CompletableFuture<Void>> running =
          Stream.<Step>of(
                  turn -> write(writer, documents, turn),
                  turn -> search(writer, queryList, turn),
                  turn -> {
                    reader.refresh();
                    search(reader, queryList, turn);
                  })
              .map(step -> CompletableFuture.runAsync(() -> repeat(step), threads))
              .toList();
      try {
        watch(scratch);
      } finally {
        done = true;
      }
      running.forEach(CompletableFuture::join);
    }
    List<String> problems = Index.check(scratch);
    if (!problems.isEmpty()) {
      throw new IOException(problems.toString());
    }
    FolderCleanup.delete(scratch);
  }

  @FunctionalInterface
  private interface Step {
    void take(int turn) throws IOException;
  }

  private void repeat(Step step) {
    try {
      for (int turn = 0; !done; turn++) {
        step.take(turn);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Replaces a batch of documents and deletes one other, which a later batch adds again. */
  private void write(Index index, List<Document> documents, int turn) throws IOException {
    try (Batch batch = index.batch()) {
      for (int i = 0; i < BATCH; i++) {
        batch.add(documents.get((turn * BATCH + i) % documents.size()));
      }
      batch.delete(documents.get((turn * BATCH + documents.size() / 2) % documents.size()).id());
      batch.commit();
    }
    writes.addAndGet(BATCH + 1);
    LockSupport.parkNanos(200_000_000);
  }

  private void search(Index index, List<Document> queryList, int turn) {
    SearchOptions.Builder options =
        SearchOptions.builder()
            .strategy(turn % 5 == 0 ? Strategy.GEM : Strategy.AUTO)
            .threads(1 + turn % 2);
    if (turn % 3 == 0) {
      options
          .filter(Filter.lessThan(FilterFields.POSITION, 100 + turn % 3000))
          .includeMetadata(true);
    }
    if (turn % 7 == 0) {
      options.timeout(Duration.ofMillis(1));
    }
    index.search(queryList.get(turn % queryList.size()).vectors(), options.build());
    searches.incrementAndGet();
    LockSupport.parkNanos(10_000_000);
  }

  private void watch(Path index) throws IOException, InterruptedException {
    MarkdownTable table =
        table(
            "Minute",
            "Searches",
            "Writes",
            "Rewrites",
            "Heap, MB",
            "Native, MB",
            "Mapped files",
            "Handles",
            "Threads");
    for (int row = 1; row <= ROWS; row++) {
      Thread.sleep((long) (60_000 * minutes / ROWS));
      ProcessUse use = ProcessUse.now();
      table.row(
          number(minutes * row / ROWS, 1),
          number((double) searches.get(), 0),
          number((double) writes.get(), 0),
          number((double) IndexFiles.of(index).manifest().generation() - 1, 0),
          number(use.heapBytes() / 1e6, 1),
          number(use.nativeBytes() / 1e6, 1),
          number(use.mappings(), 0),
          number(use.handles(), 0),
          number(use.threads(), 0));
    }
  }
}
