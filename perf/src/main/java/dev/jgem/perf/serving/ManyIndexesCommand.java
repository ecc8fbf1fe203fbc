package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.DocumentSample;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.ExactAnswers;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import dev.jgem.perf.measure.ProcessUse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures what small open indexes cost a process, and whether their number slows a search. */
@Command(
    name = "many-indexes",
    description = {
      "Opens many small writers, writes to and searches each, and measures the process.",
      "Then it times one index's searches against searches that go round all indexes."
    },
    footer = "  perf/run many-indexes squad")
public final class ManyIndexesCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(names = "--indexes", description = "The number of indexes (default: ${DEFAULT-VALUE}).")
  private int count = 300;

  @Option(names = "--documents", description = "The documents in each (default: ${DEFAULT-VALUE}).")
  private int documents = 50;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    requirePositive("--indexes", count);
    requireWithin("--documents", documents, 1, set.size() - 1);
    Path original =
        workspace()
            .index(
                set.name() + "-first-" + documents,
                set,
                () -> new DocumentSample(set, 0, documents),
                IndexOptions.builder())
            .index();
    Document added;
    try (DocumentSample next = new DocumentSample(set, documents, 1)) {
      added = Objects.requireNonNull(next.next());
    }
    List<Document> questions = QueryWorkload.spaced(set.queries(), Math.min(queries, 600));
    Path root = Files.createDirectories(workspace().scratch("many"));
    List<Index> indexes = new ArrayList<>();
    try (Index source = Index.open(original)) {
      ProcessUse before = ProcessUse.now();
      SearchOptions twoThreads = SearchOptions.builder().threads(2).build();
      for (int i = 0; i < count; i++) {
        source.backup(root.resolve("index-" + i));
        indexes.add(Index.openForWriting(root.resolve("index-" + i)));
        indexes.getLast().add(added);
        indexes.getLast().maintain();
        indexes.getLast().search(added.vectors(), twoThreads);
      }
      printUse(before, ProcessUse.now());
      time(indexes, ExactAnswers.of(indexes.getFirst(), questions).workload());
    } finally {
      indexes.forEach(Index::close);
      FolderCleanup.delete(root);
    }
  }

  private void printUse(ProcessUse before, ProcessUse after) {
    table("Indexes", "Heap, MB", "Native, MB", "Threads", "Handles each", "Mappings each")
        .row(
            number(count, 0),
            number(after.heapBytes() / 1e6, 0),
            number(after.nativeBytes() / 1e6, 0),
            number(after.threads(), 0),
            number((after.handles() - before.handles()) / count, 1),
            number((after.mappings() - before.mappings()) / count, 1));
  }

  private void time(List<Index> indexes, QueryWorkload workload) throws IOException {
    AtomicInteger turn = new AtomicInteger();
    Contender round =
        new Contender(
            "all in turn",
            workload,
            10,
            query -> () -> indexes.get(turn.getAndIncrement() % count).search(query, 10).hits());
    MarkdownTable table = table("Searched", "Recall and latency");
    for (ContenderResult result :
        InterleavedTimer.run(
            List.of(
                Contender.of(
                    "one index", workload, 10, indexes.getFirst(), SearchOptions.builder()),
                round),
            passes)) {
      table.row(result.name(), MarkdownTable.recallAndMillis(result));
    }
  }
}
