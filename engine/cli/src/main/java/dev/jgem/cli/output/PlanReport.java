package dev.jgem.cli.output;

import dev.jgem.cli.commands.InfoCommand;
import dev.jgem.cli.plan.Corpus;
import dev.jgem.cli.plan.Goal;
import dev.jgem.cli.plan.Plan;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Prints a plan for each storage mode. */
public record PlanReport(Corpus corpus, Goal goal, List<Plan> plans) {
  /** The fields of the first plan stand at the top too. */
  public void printJson(ConsoleStreams streams) throws IOException {
    NamedValues top =
        new NamedValues()
            .with("documents", corpus.documents())
            .with("tokens", corpus.tokens())
            .with("dimensions", corpus.dimensions())
            .with("machine_memory_bytes", goal.memoryBytes());
    fields(plans.getFirst(), top)
        .with("plans", plans.stream().map(plan -> fields(plan, new NamedValues())).toList())
        .printJson(streams);
  }

  private NamedValues fields(Plan plan, NamedValues report) {
    report
        .with("storage", plan.storage())
        .with("shards", plan.shards())
        .with("disk_bytes", plan.diskBytes())
        .with("build_disk_bytes", plan.buildDiskBytes())
        .with("resident_bytes", plan.residentBytes())
        .with("scratch_bytes_per_search", plan.scratchBytes());
    Plan.Times times = plan.times();
    if (times != null) {
      report
          .with("build_seconds", times.buildSeconds())
          .with(
              "latency_ms",
              new NamedValues().with("mean", times.meanMillis()).with("p99", times.p99Millis()));
      if (Double.isFinite(goal.p99Millis())) {
        report.with("meets_p99", times.meetsP99());
      }
      if (times.cores() > 0) {
        report.with("cores", times.cores());
      }
    }
    return report.with("extrapolated", plan.extrapolated());
  }

  public void printText(ConsoleStreams streams) throws IOException {
    streams.print(
        String.format(
            Locale.ROOT,
            "%,d documents, %,d tokens, on machines of %s",
            corpus.documents(),
            corpus.tokens(),
            InfoCommand.size(goal.memoryBytes())));
    row(streams, "", plan -> EnumNames.name(plan.storage()));
    row(streams, "disk, and memory for full speed", plan -> InfoCommand.size(plan.diskBytes()));
    row(streams, "memory that must stay resident", plan -> InfoCommand.size(plan.residentBytes()));
    row(streams, "scratch for each running search", plan -> InfoCommand.size(plan.scratchBytes()));
    row(streams, "disk during the build", plan -> InfoCommand.size(plan.buildDiskBytes()));
    row(streams, "shards, one to a machine", plan -> Integer.toString(plan.shards()));
    if (plans.getFirst().times() != null) {
      printTimes(streams);
    }
  }

  private void printTimes(ConsoleStreams streams) throws IOException {
    timeRow(streams, "build, on this machine", times -> duration(times.buildSeconds()));
    timeRow(
        streams, "mean latency", times -> ConsoleStreams.decimal(times.meanMillis(), 1) + " ms");
    timeRow(
        streams,
        "p99, without queueing",
        times -> ConsoleStreams.decimal(times.p99Millis(), 1) + " ms");
    if (Double.isFinite(goal.p99Millis())) {
      timeRow(streams, "meets the p99", times -> times.meetsP99() ? "yes" : "no");
    }
    if (goal.rate() > 0) {
      timeRow(
          streams,
          "cores for the rate, in all",
          times -> times.cores() > 0 ? Long.toString(times.cores()) : "-");
    }
    streams.print(
        "Sizes follow from the format. Times are estimates for the default effort, scaled from a small index.");
    for (String reason :
        plans.stream().flatMap(plan -> plan.extrapolated().stream()).distinct().toList()) {
      String modes =
          plans.stream()
              .filter(plan -> plan.extrapolated().contains(reason))
              .map(plan -> EnumNames.name(plan.storage()))
              .collect(Collectors.joining(", "));
      streams.print("Extrapolated (" + modes + "): " + reason + ".");
    }
  }

  private void timeRow(ConsoleStreams streams, String name, Function<Plan.Times, String> cell)
      throws IOException {
    row(streams, name, plan -> cell.apply(Objects.requireNonNull(plan.times())));
  }

  private void row(ConsoleStreams streams, String name, Function<Plan, String> cell)
      throws IOException {
    streams.print(
        "%-32s".formatted(name)
            + plans.stream().map(cell).map("%12s"::formatted).collect(Collectors.joining()));
  }

  private static String duration(double seconds) {
    if (seconds < 300) {
      return ConsoleStreams.decimal(seconds, 0) + " s";
    }
    double hours = seconds / 3600;
    return hours < 2
        ? ConsoleStreams.decimal(seconds / 60, 0) + " min"
        : hours < 72
            ? ConsoleStreams.decimal(hours, 1) + " h"
            : ConsoleStreams.decimal(hours / 24, 0) + " days";
  }
}
