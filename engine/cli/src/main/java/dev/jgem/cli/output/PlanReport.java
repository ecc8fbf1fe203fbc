package dev.jgem.cli.output;

import dev.jgem.capacity.CapacityPlan;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Prints the result of {@code jgem plan}, which has one plan for each storage mode.
 *
 * @param hasRate whether the user gave a rate to serve
 * @param hasP99 whether the user gave a p99 to meet
 */
public record PlanReport(
    long documents, int dimensions, boolean hasRate, boolean hasP99, List<CapacityPlan> plans) {
  /** Prints the list of plans, and repeats the fields of the first plan at the top level. */
  public void printJson(ConsoleStreams streams) throws IOException {
    NamedValues top =
        new NamedValues()
            .with("documents", documents)
            .with("tokens", plans.getFirst().tokens())
            .with("dimensions", dimensions)
            .with("machine_memory_bytes", plans.getFirst().machineMemoryBytes());
    fields(plans.getFirst(), top)
        .with("plans", plans.stream().map(plan -> fields(plan, new NamedValues())).toList())
        .printJson(streams);
  }

  private NamedValues fields(CapacityPlan plan, NamedValues report) {
    report
        .with("storage", plan.storage())
        .with("shards", plan.shards())
        .with("disk_bytes", plan.diskBytes())
        .with("build_disk_bytes", plan.buildDiskBytes())
        .with("resident_bytes", plan.residentBytes())
        .with("scratch_bytes_per_search", plan.scratchBytesPerSearch());
    CapacityPlan.Performance times = plan.performance().orElse(null);
    if (times != null) {
      report
          .with("build_seconds", times.buildSeconds())
          .with(
              "latency_ms",
              new NamedValues().with("mean", times.meanMillis()).with("p99", times.p99Millis()));
      if (hasP99) {
        report.with("meets_p99", times.meetsP99());
      }
      times.cores().ifPresent(cores -> report.with("cores", cores));
    }
    return report.with("extrapolated", plan.extrapolations());
  }

  public void printText(ConsoleStreams streams) throws IOException {
    streams.print(
        String.format(
            Locale.ROOT,
            "%,d documents, %,d tokens, on machines of %s",
            documents,
            plans.getFirst().tokens(),
            ConsoleStreams.size(plans.getFirst().machineMemoryBytes())));
    row(streams, "", plan -> EnumNames.name(plan.storage()));
    row(streams, "disk, and memory for full speed", plan -> ConsoleStreams.size(plan.diskBytes()));
    row(
        streams,
        "memory that must stay resident",
        plan -> ConsoleStreams.size(plan.residentBytes()));
    row(
        streams,
        "scratch for each running search",
        plan -> ConsoleStreams.size(plan.scratchBytesPerSearch()));
    row(streams, "disk during the build", plan -> ConsoleStreams.size(plan.buildDiskBytes()));
    row(streams, "shards, one to a machine", plan -> Integer.toString(plan.shards()));
    if (plans.getFirst().performance().isPresent()) {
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
    if (hasP99) {
      timeRow(streams, "meets the p99", times -> times.meetsP99() ? "yes" : "no");
    }
    if (hasRate) {
      timeRow(
          streams,
          "cores for the rate, in all",
          times -> times.cores().isPresent() ? Long.toString(times.cores().getAsLong()) : "-");
    }
    streams.print(
        "Sizes follow from the format. Times are estimates for the default effort, scaled from a small index.");
    for (String reason :
        plans.stream().flatMap(plan -> plan.extrapolations().stream()).distinct().toList()) {
      String modes =
          plans.stream()
              .filter(plan -> plan.extrapolations().contains(reason))
              .map(plan -> EnumNames.name(plan.storage()))
              .collect(Collectors.joining(", "));
      streams.print("Extrapolated (" + modes + "): " + reason + ".");
    }
  }

  private void timeRow(
      ConsoleStreams streams, String name, Function<CapacityPlan.Performance, String> cell)
      throws IOException {
    row(streams, name, plan -> cell.apply(plan.performance().orElseThrow()));
  }

  private void row(ConsoleStreams streams, String name, Function<CapacityPlan, String> cell)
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
