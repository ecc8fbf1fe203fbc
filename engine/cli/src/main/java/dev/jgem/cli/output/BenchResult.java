package dev.jgem.cli.output;

import dev.jgem.IndexInfo;
import dev.jgem.Tuning;
import dev.jgem.capacity.LoadTestResult;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What {@code bench} measured, and how it is printed.
 *
 * @param searchOptions the options that were searched with, as they are printed
 * @param throughput queries a second, by the number of callers
 * @param loads the results of the load tests, by rising rate
 * @param sweep recall and latency at a range of efforts, or empty without {@code --report}
 */
public record BenchResult(
    NamedValues searchOptions,
    int k,
    IndexInfo index,
    int queries,
    double recall,
    int recallQueries,
    SearchTimings timings,
    Map<Integer, Double> throughput,
    List<LoadTestResult> loads,
    Optional<Double> p99Millis,
    List<Setting> sweep) {
  /** The recall and latency of one strategy at one effort level. */
  public record Setting(Tuning tuning, double recall, double meanMillis) {}

  /** Returns the highest offered rate that met the p99, or 0 if none did. */
  double highestRate(double millis) {
    return loads.stream()
        .filter(load -> load.meetsP99(Duration.ofNanos(Math.round(millis * 1e6))))
        .mapToDouble(LoadTestResult::offeredRate)
        .max()
        .orElse(0);
  }

  public void printJson(ConsoleStreams streams) throws IOException {
    NamedValues report =
        settings()
            .with("recall", recall)
            .with("recall_queries", recallQueries)
            .with("latency_samples", timings.samples())
            .with("partial", timings.partial())
            .with("latency_ms", object(timings.latencyMillis()))
            .with("stage_ms", object(timings.stageMillis()))
            .with("stage_documents", object(timings.stageDocuments()))
            .with(
                "throughput",
                throughput.entrySet().stream()
                    .map(
                        row ->
                            new NamedValues()
                                .with("callers", row.getKey())
                                .with("queries_per_second", row.getValue()))
                    .toList())
            .with("load", loads.stream().map(BenchResult::object).toList());
    p99Millis.ifPresent(millis -> report.with("highest_rate", highestRate(millis)));
    report.printJson(streams);
  }

  public void printText(ConsoleStreams streams) throws IOException {
    NamedValues report = summary();
    for (LoadTestResult load : loads) {
      report.with(
          "offered " + ConsoleStreams.decimal(load.offeredRate(), 2) + "/s",
          line(SearchTimings.latencyMillis(load), 3).replace('_', '.')
              + (load.partialSearches() > 0 ? "   partial " + load.partialSearches() : "")
              + (load.unservedSearches() > 0
                  ? "   overloaded: " + load.unservedSearches() + " never ran"
                  : ""));
    }
    report.printText(streams);
  }

  /** Returns everything except the load tests, formatted for people to read. */
  NamedValues summary() {
    NamedValues report =
        settings()
            .with(
                "recall@" + k,
                ConsoleStreams.decimal(recall, 4)
                    + " against exact, on "
                    + recallQueries
                    + " queries")
            .with(
                "timed searches",
                timings.samples()
                    + (timings.partial() > 0 ? ", " + timings.partial() + " partial" : ""))
            .with("latency, ms", line(timings.latencyMillis(), 3).replace('_', '.'))
            .with("stages, ms", line(timings.stageMillis(), 3))
            .with("documents scored", line(timings.stageDocuments(), 0));
    throughput.forEach(
        (callers, rate) ->
            report.with(
                callers + (callers == 1 ? " caller" : " callers"),
                ConsoleStreams.decimal(rate, 1) + " queries/s"));
    p99Millis.ifPresent(
        millis ->
            report.with(
                "p99 within " + millis + " ms",
                highestRate(millis) > 0
                    ? "up to " + ConsoleStreams.decimal(highestRate(millis), 1) + " queries/s"
                    : "at no rate that was tried"));
    return report;
  }

  private NamedValues settings() {
    return searchOptions.copy().with("queries", queries);
  }

  private static NamedValues object(LoadTestResult load) {
    return new NamedValues()
        .with("rate", load.offeredRate())
        .with("achieved_rate", load.achievedRate())
        .with("searches", load.searches())
        .with("unserved", load.unservedSearches())
        .with("partial", load.partialSearches())
        .with("latency_ms", object(SearchTimings.latencyMillis(load)));
  }

  private static NamedValues object(Map<String, Double> values) {
    NamedValues report = new NamedValues();
    values.forEach(report::with);
    return report;
  }

  private static String line(Map<String, Double> values, int places) {
    return values.entrySet().stream()
        .map(value -> value.getKey() + " " + ConsoleStreams.decimal(value.getValue(), places))
        .collect(Collectors.joining("   "));
  }
}
