package dev.jgem.cli.commands;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.ServingOptions;
import dev.jgem.Strategy;
import dev.jgem.Tuning;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.flags.LoadFlags;
import dev.jgem.cli.flags.SearchFlags;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.input.QueryInput;
import dev.jgem.cli.load.LoadResult;
import dev.jgem.cli.output.BenchPage;
import dev.jgem.cli.output.BenchResult;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.cli.output.SearchTimings;
import dev.jgem.cli.plan.Part;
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
    description = "Measure recall, latency, throughput, and latency under load.")
@SuppressWarnings("NullAway.Init")
public // picocli sets the required fields.
final class BenchCommand implements Subcommand {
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

  @Option(names = "--exact", paramLabel = "RUN", description = SearchBenchmark.EXACT_DESCRIPTION)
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
  public int run(ConsoleStreams streams) throws IOException {
    SearchOptions options = flags.options();
    check();
    BenchResult result;
    try (Index index = Index.open(target.folder, serving());
        LazyTextModel model = new LazyTextModel(input, index);
        ProgressDisplay progress = new ProgressDisplay(streams)) {
      List<RecordedQuery> recorded = load.recorded(index);
      List<Document> asked =
          queries == null
              ? SearchBenchmark.spaced(
                  IntStream.range(0, recorded.size())
                      .mapToObj(i -> new Document(Integer.toString(i), recorded.get(i).query()))
                      .toList(),
                  maxQueries)
              : new QueryInput(queries, flags.question, input, model, streams)
                  .sample(index, maxQueries);
      result = measure(new SearchBenchmark(index, asked, options), recorded, progress);
    }
    if (json) {
      result.printJson(streams);
    } else {
      result.printText(streams);
    }
    if (page != null) {
      streams.out.flush();
      Files.writeString(
          page, new BenchPage(target.folder, result, Part.measure(target.folder)).html());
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
      throws IOException {
    SearchBenchmark.Judged judged = all.judged(exactFile, recallQueries, progress);
    double recall = judged.recall(all.options());
    Duration duration = Duration.ofNanos((long) (seconds * 1e9));
    progress.progress("warming up", 0, 0);
    all.time(duration);
    progress.progress("measuring latency", 0, 0);
    SearchTimings timings = all.time(duration);
    progress.progress("measuring throughput", 0, 0);
    Map<Integer, Double> throughput = new LinkedHashMap<>();
    for (int count : callerCounts()) {
      throughput.put(count, all.throughput(count, duration));
    }
    List<LoadResult> loads =
        load.run(all, recorded, Collections.max(callerCounts()), seconds, page != null, progress);
    List<BenchResult.Setting> sweep =
        page == null
            ? List.of()
            : sweep(
                new SearchBenchmark.Judged(
                    all.index(),
                    SearchBenchmark.spaced(judged.queries(), SWEPT_QUERIES),
                    judged.exact()),
                all.options(),
                duration.dividedBy(4),
                progress);
    return new BenchResult(
        flags,
        all.index().info(),
        all.index().tuning(),
        all.queries().size(),
        recall,
        judged.queries().size(),
        timings,
        throughput,
        loads,
        load.p99,
        sweep);
  }

  /** Recall and latency at each half level, for the report's curve. */
  private static List<BenchResult.Setting> sweep(
      SearchBenchmark.Judged judged, SearchOptions given, Duration each, ProgressDisplay progress) {
    progress.progress("sweeping the effort", 0, 0);
    List<BenchResult.Setting> sweep = new ArrayList<>();
    for (Strategy strategy : List.of(Strategy.AUTO, Strategy.GEM)) {
      judged
          .with(given.toBuilder().strategy(strategy).effortLevel(1).build())
          .time(each.multipliedBy(4));
      for (int half = -2; half <= 5; half++) {
        SearchOptions options =
            given.toBuilder().strategy(strategy).effortLevel(half / 2.0).build();
        sweep.add(
            new BenchResult.Setting(
                new Tuning(strategy, half / 2.0),
                judged.recall(options),
                judged.with(options).time(each).meanMillis()));
      }
    }
    return sweep;
  }
}
