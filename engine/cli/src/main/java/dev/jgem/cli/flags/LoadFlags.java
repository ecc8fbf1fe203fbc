package dev.jgem.cli.flags;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.commands.SearchBenchmark;
import dev.jgem.cli.load.LoadResult;
import dev.jgem.cli.load.OpenLoop;
import dev.jgem.cli.load.Traffic;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.service.RecordedQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The open-loop part of {@code bench}. */
public final class LoadFlags {
  /** Of the capacity, for a report that was given too few rates for a curve. */
  private static final double[] SHARES = {0.1, 0.25, 0.4, 0.6, 0.8, 0.95};

  private static final double MAX_RATE = 1e6;

  @Option(
      names = "--rate",
      paramLabel = "R",
      split = ",",
      description = "Offer these queries a second, whether or not the answers keep up.")
  List<Double> rates = new ArrayList<>();

  @Option(
      names = "--replay",
      paramLabel = "JOURNAL",
      description =
          "Offer a journal's searches, with their options and timing, in place of QUERIES.")
  public @Nullable Path journal;

  @Option(
      names = "--p99",
      paramLabel = "MS",
      description = "Find the highest rate that holds this p99.")
  public Optional<Double> p99 = Optional.empty();

  public void check() {
    rates.forEach(rate -> FlagChecks.within("--rate", rate, 0.01, MAX_RATE));
    p99.ifPresent(millis -> FlagChecks.within("--p99", millis, 0.001, 1e7));
  }

  /** The journal's searches, all of which the index takes, or none without a journal. */
  public List<RecordedQuery> recorded(Index index) throws IOException {
    if (journal == null) {
      return List.of();
    }
    List<RecordedQuery> recorded = RecordedQuery.readAll(journal);
    FlagChecks.that(!recorded.isEmpty(), journal + ": holds no queries");
    try {
      recorded.forEach(entry -> index.validateQuery(entry.query()));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(journal + ": " + e.getMessage(), e);
    }
    return recorded;
  }

  /** Runs whatever was asked for, and returns the results by rising rate. */
  public List<LoadResult> run(
      SearchBenchmark benchmark,
      List<RecordedQuery> recorded,
      int callers,
      double seconds,
      boolean needsCurve,
      ProgressDisplay progress) {
    if (rates.isEmpty() && recorded.isEmpty() && p99.isEmpty() && !needsCurve) {
      return List.of();
    }
    progress.progress("offering load", 0, 0);
    Traffic traffic =
        recorded.isEmpty()
            ? Traffic.poisson(
                benchmark.queries().stream()
                    .map(query -> new Traffic.Request(query.vectors(), benchmark.options()))
                    .toList())
            : Traffic.recorded(recorded);
    OpenLoop loop =
        new OpenLoop(
            traffic,
            callers,
            request -> benchmark.index().search(request.query(), request.options()).partial());
    // This also compiles whatever a journal's own options need.
    double capacity = loop.capacity(seconds);
    List<LoadResult> results = new ArrayList<>();
    if (rates.isEmpty() && !recorded.isEmpty()) {
      results.add(loop.run(traffic.rate(), recorded.size()));
    }
    rates.forEach(rate -> results.add(loop.runFor(rate, seconds)));
    p99.ifPresent(millis -> results.addAll(loop.approach(millis, capacity, seconds)));
    if (needsCurve && rates.size() < 3) {
      Arrays.stream(SHARES).forEach(share -> results.add(loop.runFor(share * capacity, seconds)));
    }
    results.sort(Comparator.comparingDouble(LoadResult::rate));
    return results;
  }
}
