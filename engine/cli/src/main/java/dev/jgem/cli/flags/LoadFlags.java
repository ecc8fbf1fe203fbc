package dev.jgem.cli.flags;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.capacity.LoadTest;
import dev.jgem.capacity.LoadTestResult;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.service.RecordedQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code bench} that ask for a load test. */
public final class LoadFlags {
  /**
   * If a report plots latency against load and the user gave too few rates, these further rates are
   * tested. Each is a fraction of the highest throughput.
   */
  private static final double[] CURVE_SHARES = {0.1, 0.25, 0.4, 0.6, 0.8, 0.95};

  private static final double MIN_RATE = 0.01;
  private static final double MAX_RATE = 1e6;

  @Option(
      names = "--rate",
      paramLabel = "R",
      split = ",",
      description = "Start this many searches a second, whether or not the answers keep up.")
  List<Double> rates = new ArrayList<>();

  @Option(
      names = "--replay",
      paramLabel = "JOURNAL",
      description =
          "Repeat the searches that a QueryJournal recorded, in place of the QUERIES file. They keep their options and, without --rate, their timing.")
  public @Nullable Path journal;

  @Option(
      names = "--p99",
      paramLabel = "MS",
      description = "Find the highest rate at which the p99 latency stays within MS milliseconds.")
  public Optional<Double> p99 = Optional.empty();

  public void check() {
    rates.forEach(rate -> FlagChecks.within("--rate", rate, MIN_RATE, MAX_RATE));
    p99.ifPresent(millis -> FlagChecks.within("--p99", millis, 0.001, 1e7));
  }

  /**
   * Reads the journal and checks its queries against the index. Without a journal, returns none.
   */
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

  /**
   * Runs the load tests that these options ask for, and returns the results by rising rate.
   *
   * @param test a load test that uses the journal's searches if there is a journal, and otherwise
   *     the command's queries
   * @param needsCurve whether a report will plot latency against load
   */
  public List<LoadTestResult> run(LoadTest test, boolean needsCurve, ProgressDisplay progress)
      throws InterruptedException {
    if (rates.isEmpty() && journal == null && p99.isEmpty() && !needsCurve) {
      return List.of();
    }
    progress.progress("offering load", 0, 0);
    // Measuring the throughput also warms the JVM up, with the search options that the tests use.
    double throughput = Math.clamp(test.measureThroughput(), MIN_RATE, MAX_RATE);
    List<LoadTestResult> results = new ArrayList<>();
    if (rates.isEmpty() && journal != null) {
      results.add(test.replay());
    }
    for (double rate : rates) {
      results.add(test.run(rate));
    }
    if (p99.isPresent()) {
      results.addAll(test.bisectRate(Duration.ofNanos(Math.round(p99.get() * 1e6)), throughput));
    }
    if (needsCurve && rates.size() < 3) {
      for (double share : CURVE_SHARES) {
        results.add(test.run(share * throughput));
      }
    }
    results.sort(Comparator.comparingDouble(LoadTestResult::offeredRate));
    return results;
  }
}
