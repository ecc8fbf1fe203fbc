package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import dev.jgem.perf.measure.ProcessUse;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures how closely searches keep their timeouts, and what concurrency and idling cost. */
@Command(
    name = "serving",
    description =
        "Measures timeouts, thousands of concurrent virtual threads, and the CPU use of "
            + "an idle index.",
    footer = {"  perf/run serving mixed", "  perf/run serving mixed --reuse --idle-seconds 30"})
public final class ServingCommand extends BenchmarkCommand {
  private static final int VIRTUAL_THREADS = 5000;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--idle-seconds",
      description = "How long to watch the idle index (default: ${DEFAULT-VALUE}).")
  private double idleSeconds = 5;

  @Override
  public void run() throws IOException, InterruptedException {
    requireAboveZero("--idle-seconds", idleSeconds);
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    try (Index index = Index.open(workspace().index(set, Storage.F16, true).index())) {
      index.warmUp();
      timeouts(index, workload);
      manyVirtualThreads(index, workload.queries());
      idle(index, workload.queries().getFirst());
    }
  }

  private void timeouts(Index index, QueryWorkload workload) {
    MarkdownTable table =
        table(
            "Search",
            "Timeout, ms",
            "Partial",
            "Recall@10",
            "Latest 1%, ms over",
            "At most 0.2 ms or 10% over");
    for (double millis : new double[] {0.25, 0.5, 1, 2, 4}) {
      timeout(table, "`balanced`", index, workload, SearchOptions.builder(), millis);
    }
    timeout(
        table, "`accurate`", index, workload, SearchOptions.builder().effort(Effort.ACCURATE), 2);
    timeout(table, "`gem`", index, workload, SearchOptions.builder().strategy(Strategy.GEM), 2);
    timeout(table, "`exact`", index, workload, SearchOptions.builder().effort(Effort.EXACT), 2);
  }

  private void timeout(
      MarkdownTable table,
      String name,
      Index index,
      QueryWorkload workload,
      SearchOptions.Builder builder,
      double millis) {
    SearchOptions options = builder.timeout(Duration.ofNanos((long) (millis * 1e6))).build();
    List<SearchResult> results = new ArrayList<>();
    double[] over = new double[workload.queries().size()];
    // Only the last pass is reported. The earlier passes let the JIT compile the code that stops a
    // search early.
    for (int pass = 0; pass <= passes; pass++) {
      results.clear();
      for (Document query : workload.queries()) {
        long start = System.nanoTime();
        results.add(index.search(query.vectors(), options));
        over[results.size() - 1] = (System.nanoTime() - start) / 1e6 - millis;
      }
    }
    Arrays.sort(over);
    double margin = Math.max(0.2, millis / 10);
    table.row(
        name,
        number(millis, 2),
        percent(results.stream().filter(SearchResult::partial).count(), over.length),
        number(
            workload
                .metrics(results.stream().map(SearchResult::hits).toList(), 10)
                .recallAgainstExact(workload.truth()),
            3),
        number(Math.max(0, over[over.length * 99 / 100]), 2),
        percent(Arrays.stream(over).filter(late -> late <= margin).count(), over.length));
  }

  private static String percent(long part, int whole) {
    return number(100.0 * (double) part / whole, 1) + "%";
  }

  private void manyVirtualThreads(Index index, List<Document> queries) {
    SearchOptions options = SearchOptions.builder().threads(2).build();
    ProcessUse before = ProcessUse.now();
    AtomicInteger helped = new AtomicInteger();
    int count = Math.min(VIRTUAL_THREADS, 20 * queries.size());
    long start = System.nanoTime();
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int i = 0; i < count; i++) {
        TokenVectors query = queries.get(i % queries.size()).vectors();
        threads.execute(() -> helped.addAndGet(index.search(query, options).stats().threads() - 1));
      }
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    ProcessUse after = ProcessUse.now();
    table("Virtual threads", "Queries a second", "Got a helper", "More heap in use, MB")
        .row(
            number(count, 0),
            number(count / seconds, 0),
            percent(helped.get(), count),
            number((after.heapBytes() - before.heapBytes()) / 1e6, 1));
  }

  private void idle(Index index, Document query) throws InterruptedException {
    index.search(query.vectors(), SearchOptions.builder().threads(2).build());
    Thread.sleep(100);
    long before = ownThreadsCpuNanos();
    Thread.sleep((long) (1000 * idleSeconds));
    table("Idle seconds", "CPU of jgem's threads, ms")
        .row(number(idleSeconds, 1), number((ownThreadsCpuNanos() - before) / 1e6, 3));
  }

  private static long ownThreadsCpuNanos() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("jgem-"))
        .mapToLong(
            thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.threadId()))
        .sum();
  }
}
