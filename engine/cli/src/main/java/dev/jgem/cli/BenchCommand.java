package dev.jgem.cli;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.io.Metrics;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "bench", description = "Measure recall, latency and throughput.")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class BenchCommand implements Subcommand {
  private static final int MAX_CALLERS = 1024;
  private static final int MAX_SECONDS = 86_400;

  @Mixin IndexArgument target;
  @Mixin SearchFlags flags;
  @Mixin InputFlags input;

  @Option(
      names = "--exact",
      paramLabel = "RUN",
      description = "Take the exact hits from this TREC run, rather than search for them.")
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

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(Streams streams) throws IOException {
    SearchOptions options = flags.options();
    require(maxQueries > 0, "--max-queries must be at least 1");
    require(recallQueries > 0, "--recall-queries must be at least 1");
    require(seconds >= 0 && seconds <= MAX_SECONDS, "--seconds must be from 0 to " + MAX_SECONDS);
    require(
        callers.stream().allMatch(count -> count >= 1 && count <= MAX_CALLERS),
        "--callers must be from 1 to " + MAX_CALLERS);
    BenchResult result;
    try (Index index = Index.open(target.folder);
        Model model = flags.model(input, index);
        Progress progress = new Progress(streams)) {
      result =
          measure(
              new Benchmark(index, sample(flags.queries(input, model, streams), index), options),
              progress);
    }
    if (json) {
      result.printJson(streams);
    } else {
      result.printText(streams);
    }
    return ExitCode.OK;
  }

  private BenchResult measure(Benchmark all, Progress progress) throws IOException {
    Run exact = exactFile == null ? null : Run.read(exactFile);
    Benchmark judged = new Benchmark(all.index(), judgedQueries(all, exact), all.options());
    if (exact == null) {
      exact = judged.exactRun(flags.k, progress);
    }
    Run found = judged.run();
    double recall = new Metrics(found, found.queries(), flags.k).recallAgainstExact(exact);

    Duration duration = Duration.ofNanos((long) (seconds * 1e9));
    progress.progress("warming up", 0, 0);
    all.time(duration);
    progress.progress("measuring latency", 0, 0);
    Timings timings = all.time(duration);
    progress.progress("measuring throughput", 0, 0);
    Map<Integer, Double> throughput = new LinkedHashMap<>();
    for (int count : callers.isEmpty() ? defaultCallers() : callers) {
      throughput.put(count, all.throughput(count, duration));
    }
    return new BenchResult(
        flags, all.queries().size(), recall, found.queries().size(), timings, throughput);
  }

  private List<Document> judgedQueries(Benchmark all, @Nullable Run exact) {
    if (exact == null) {
      int size = all.queries().size();
      int most = Math.min(recallQueries, size);
      return IntStream.range(0, most)
          .mapToObj(i -> all.queries().get((int) ((long) i * size / most)))
          .toList();
    }
    List<Document> known =
        all.queries().stream().filter(query -> exact.queries().contains(query.id())).toList();
    require(!known.isEmpty(), exactFile + ": has none of the queries of " + flags.queries);
    return known;
  }

  /** Spaces the sample evenly, since query sets are often sorted by source or by kind. */
  private List<Document> sample(Queries queries, Index index) throws IOException {
    long count = queries.count(index);
    List<Document> sample = new ArrayList<>();
    AtomicLong position = new AtomicLong();
    queries.forEachValid(
        index,
        query -> {
          if (position.getAndIncrement() * maxQueries >= sample.size() * count) {
            sample.add(query);
          }
        });
    require(!sample.isEmpty(), flags.queries + ": holds no queries");
    return sample;
  }

  private static List<Integer> defaultCallers() {
    int cores = Runtime.getRuntime().availableProcessors();
    return IntStream.concat(IntStream.iterate(1, n -> n < cores, n -> 2 * n), IntStream.of(cores))
        .boxed()
        .toList();
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new InvalidInputException(message);
    }
  }
}
