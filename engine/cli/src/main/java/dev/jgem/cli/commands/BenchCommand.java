package dev.jgem.cli.commands;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.ServingOptions;
import dev.jgem.Strategy;
import dev.jgem.Tuning;
import dev.jgem.capacity.LoadTest;
import dev.jgem.capacity.LoadTestResult;
import dev.jgem.capacity.internal.plan.IndexPart;
import dev.jgem.capacity.internal.recall.JudgedQueries;
import dev.jgem.capacity.internal.recall.SearchBenchmark;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.flags.LoadFlags;
import dev.jgem.cli.flags.SearchFlags;
import dev.jgem.cli.input.ExactRunInput;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.input.QueryInput;
import dev.jgem.cli.output.BenchPage;
import dev.jgem.cli.output.BenchResult;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.cli.output.SearchTimings;
import dev.jgem.service.RecordedQuery;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "bench",
    description = "Measure recall, latency, throughput, and latency under load.",
    footer = {
      "  jgem bench idx queries.npy --effort fast",
      "  jgem bench idx queries.npy --rate 200,500 --p99 10 --report report.html"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class BenchCommand implements Subcommand {
  private static final int MAX_CALLERS = 1024;
  private static final int MAX_SECONDS = 86_400;
  private static final int SWEPT_QUERIES = 200;

  @Mixin IndexArgument target;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "QUERIES",
      description = QueryInput.DESCRIPTION)
  @Nullable String queries;

  @Mixin SearchFlags flags;
  @Mixin InputFlags input;
  @Mixin LoadFlags load;

  @Option(names = "--exact", paramLabel = "RUN", description = ExactRunInput.DESCRIPTION)
  @Nullable Path exactFile;

  @Option(
      names = "--max-queries",
      paramLabel = "N",
      description = "Queries to use, evenly spaced. Default: 2000.")
  int maxQueries = 2000;

  @Option(
      names = "--recall-queries",
      paramLabel = "N",
      description = "Queries to search exactly, without --exact. Default: 100.")
  int recallQueries = 100;

  @Option(
      names = "--callers",
      paramLabel = "N",
      split = ",",
      description = "Numbers of concurrent callers. Default: 1, 2, 4... up to the cores.")
  List<Integer> callers = new ArrayList<>();

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "Length of the warm-up and of each measurement. Default: 3.")
  double seconds = 3;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write a self-contained HTML page with charts.")
  @Nullable Path page;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(ConsoleStreams streams) throws IOException, InterruptedException {
    SearchOptions options = flags.options();
    check();
    BenchResult result;
    try (Index index = Index.open(target.folder, serving());
        LazyTextModel model = new LazyTextModel(input, index);
        ProgressDisplay progress = new ProgressDisplay(streams)) {
      flags.filter.warnOfDoubts(index, streams);
      List<RecordedQuery> recorded = load.recorded(index);
      List<Document> sample =
          queries == null
              ? SearchBenchmark.evenlySpaced(
                  IntStream.range(0, recorded.size())
                      .mapToObj(i -> new Document(Integer.toString(i), recorded.get(i).query()))
                      .toList(),
                  maxQueries)
              : new QueryInput(queries, flags.question, input, model, streams)
                  .sample(index, maxQueries);
      result = measure(new SearchBenchmark(index, sample, options), recorded, progress);
    }
    if (json) {
      result.printJson(streams);
    } else {
      result.printText(streams);
    }
    if (page != null) {
      streams.out.flush();
      Files.writeString(
          page, new BenchPage(target.folder, result, IndexPart.measure(target.folder)).html());
    }
    return ExitCode.OK;
  }

  private void check() {
    FlagChecks.that(maxQueries > 0, "--max-queries must be at least 1");
    FlagChecks.that(recallQueries > 0, "--recall-queries must be at least 1");
    FlagChecks.within("--seconds", seconds, 0, MAX_SECONDS);
    callers.forEach(count -> FlagChecks.within("--callers", count, 1, MAX_CALLERS));
    FlagChecks.that(
        (queries == null) != (load.journal == null), "give either QUERIES or --replay JOURNAL");
    load.check();
    if (page != null) {
      Path folder = page.toAbsolutePath().getParent();
      FlagChecks.that(
          folder != null && Files.isDirectory(folder) && !Files.isDirectory(page),
          page + ": is no place for a report");
    }
  }

  private List<Integer> callerCounts() {
    int cores = Runtime.getRuntime().availableProcessors();
    return callers.isEmpty()
        ? IntStream.concat(IntStream.iterate(1, n -> n < cores, n -> 2 * n), IntStream.of(cores))
            .boxed()
            .toList()
        : callers;
  }

  private ServingOptions serving() {
    return ServingOptions.builder().maxConcurrentSearches(Collections.max(callerCounts())).build();
  }

  private BenchResult measure(
      SearchBenchmark all, List<RecordedQuery> recorded, ProgressDisplay progress)
      throws IOException, InterruptedException {
    JudgedQueries judged = judge(all, progress);
    double recall = judged.recall(all.options());
    Duration duration = Duration.ofNanos((long) (seconds * 1e9));
    progress.progress("warming up", 0, 0);
    all.warmUp(duration);
    progress.progress("measuring latency", 0, 0);
    SearchTimings timings = new SearchTimings();
    all.time(duration, timings::add);
    progress.progress("measuring throughput", 0, 0);
    LoadTest test =
        LoadTest.of(
            all.index(), all.queries().stream().map(Document::vectors).toList(), all.options());
    Map<Integer, Double> throughput = new LinkedHashMap<>();
    for (int count : callerCounts()) {
      throughput.put(count, test.withCallers(count).withDuration(duration).measureThroughput());
    }
    LoadTest offered = recorded.isEmpty() ? test : LoadTest.ofJournal(all.index(), recorded);
    List<LoadTestResult> loads =
        load.run(
            offered.withCallers(Collections.max(callerCounts())).withDuration(duration),
            page != null,
            progress);
    List<BenchResult.Setting> sweep =
        page == null
            ? List.of()
            : sweep(judged.sample(SWEPT_QUERIES), all.options(), duration.dividedBy(4), progress);
    return new BenchResult(
        flags.describe(all.index().tuning()),
        flags.k,
        all.index().info(),
        all.queries().size(),
        recall,
        judged.queries().size(),
        timings,
        throughput,
        loads,
        load.p99,
        sweep);
  }

  /** Takes the exact hits from the {@code --exact} run, or else searches a sample exactly. */
  private JudgedQueries judge(SearchBenchmark all, ProgressDisplay progress)
      throws IOException, InterruptedException {
    if (exactFile == null) {
      return JudgedQueries.searchExactly(
          all.index(),
          SearchBenchmark.evenlySpaced(all.queries(), recallQueries),
          all.options(),
          progress);
    }
    ExactRunInput exact = ExactRunInput.read(exactFile, all.queries());
    return new JudgedQueries(all.index(), exact.queries(), exact.run());
  }

  /** Measures recall and latency at effort levels from -1 to 2.5, for the report's curve. */
  private static List<BenchResult.Setting> sweep(
      JudgedQueries judged, SearchOptions given, Duration each, ProgressDisplay progress)
      throws InterruptedException {
    progress.progress("sweeping the effort", 0, 0);
    List<BenchResult.Setting> sweep = new ArrayList<>();
    for (Strategy strategy : judged.strategies()) {
      if (strategy == Strategy.SCAN) {
        continue;
      }
      judged
          .benchmark(given.toBuilder().strategy(strategy).effortLevel(1).build())
          .warmUp(each.multipliedBy(4));
      for (int half = -2; half <= 5; half++) {
        SearchOptions options =
            given.toBuilder().strategy(strategy).effortLevel(half / 2.0).build();
        sweep.add(
            new BenchResult.Setting(
                new Tuning(strategy, half / 2.0),
                judged.recall(options),
                judged.benchmark(options).meanMillis(each)));
      }
    }
    return sweep;
  }
}
