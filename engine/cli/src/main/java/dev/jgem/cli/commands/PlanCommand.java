package dev.jgem.cli.commands;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.capacity.CapacityPlan;
import dev.jgem.capacity.CapacityPlanner;
import dev.jgem.capacity.internal.plan.CorpusShape;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.PlanReport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = "Estimate the disk, memory, time, cores and shards that a corpus needs.",
    footer = {
      "  jgem plan --documents 1e6 --tokens-per-document 120 --dimensions 128",
      "  jgem plan --documents 8.8e6 --tokens-per-document 68 --dimensions 128 \\",
      "      --rate 500 --p99 50 --memory 256"
    })
public final class PlanCommand implements Subcommand {

  @Option(
      names = "--documents",
      required = true,
      paramLabel = "N",
      description = "Such as 8800000 or 1e9.")
  double documents;

  @Option(
      names = "--tokens-per-document",
      required = true,
      paramLabel = "M",
      description = "Their mean.")
  double tokensPerDocument;

  @Option(names = "--dimensions", required = true, paramLabel = "D", description = "Of each token.")
  int dimensions;

  @Option(
      names = "--storage",
      paramLabel = "STORAGE",
      description = "f16, f32, compact or i8. Default: all.")
  Optional<Storage> storage = Optional.empty();

  @Option(names = "--graph", paramLabel = "GRAPH", description = "none, fast (default) or paper.")
  GraphKind graph = GraphKind.FAST;

  @Option(names = "--query-tokens", paramLabel = "N", description = "Their mean. Default: 32.")
  int queryTokens = 32;

  @Option(names = "--id-bytes", paramLabel = "N", description = "For each document. Default: 16.")
  double idBytes = 16;

  @Option(
      names = "--metadata-bytes",
      paramLabel = "N",
      description = "For each document. Default: 0.")
  double metadataBytes;

  @Option(names = "--rate", paramLabel = "R", description = "Queries a second to serve.")
  double rate;

  @Option(names = "--p99", paramLabel = "MS", description = "The latency to hold, in milliseconds.")
  Optional<Double> p99 = Optional.empty();

  @Option(
      names = "--memory",
      paramLabel = "GB",
      description = "Of each machine. Default: this one's.")
  Optional<Double> memory = Optional.empty();

  @Option(names = "--sizes-only", description = "Skip the calibration, and give no times.")
  boolean sizesOnly;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(ConsoleStreams streams) throws IOException, InterruptedException {
    check();
    PlanReport report =
        new PlanReport(
            (long) documents, dimensions, rate > 0, p99.isPresent(), plans(planner(), streams));
    if (json) {
      report.printJson(streams);
    } else {
      report.printText(streams);
    }
    return ExitCode.OK;
  }

  private void check() {
    FlagChecks.within("--documents", documents, 1, CorpusShape.MAX_DOCUMENTS);
    FlagChecks.that(documents == Math.rint(documents), "--documents must be a whole number");
    FlagChecks.within(
        "--tokens-per-document", tokensPerDocument, 1, TokenVectors.MAX_DOCUMENT_TOKENS);
    FlagChecks.within(
        "the tokens in all", documents * tokensPerDocument, 1, CorpusShape.MAX_TOKENS);
    FlagChecks.within("--dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    FlagChecks.within("--query-tokens", queryTokens, 1, TokenVectors.MAX_QUERY_TOKENS);
    FlagChecks.within("--id-bytes", idBytes, 1, Document.MAX_ID_BYTES);
    FlagChecks.within("--metadata-bytes", metadataBytes, 0, 1 << 20);
    FlagChecks.within("--rate", rate, 0, 1e7);
    p99.ifPresent(millis -> FlagChecks.within("--p99", millis, 0.001, 1e7));
    memory.ifPresent(gigabytes -> FlagChecks.within("--memory", gigabytes, 0.01, 1e6));
    FlagChecks.that(
        !sizesOnly || (rate == 0 && p99.isEmpty()),
        "--rate and --p99 need the calibration that --sizes-only skips");
  }

  private CapacityPlanner planner() {
    CapacityPlanner planner =
        CapacityPlanner.of((long) documents, tokensPerDocument, dimensions)
            .withGraph(graph)
            .withQueryTokens(queryTokens)
            .withIdBytes(idBytes)
            .withMetadataBytes(metadataBytes)
            .withRate(rate);
    if (p99.isPresent()) {
      planner = planner.withP99(Duration.ofNanos(Math.round(p99.get() * 1e6)));
    }
    if (memory.isPresent()) {
      planner = planner.withMachineMemoryBytes((long) (memory.get() * 1e9));
    }
    return planner;
  }

  private List<CapacityPlan> plans(CapacityPlanner planner, ConsoleStreams streams)
      throws IOException, InterruptedException {
    List<Storage> storages = storage.map(List::of).orElse(List.of(Storage.values()));
    if (sizesOnly) {
      return storages.stream().map(planner::planSizes).toList();
    }
    streams.log("calibrating on this machine, which should be otherwise idle");
    // The planner removes its own files, but not when Ctrl-C ends the JVM.
    try (ScratchFolder scratch = new ScratchFolder("jgem-plan-")) {
      return planner.plan(storages, scratch.path);
    }
  }
}
