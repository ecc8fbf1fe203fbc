package dev.jgem.cli.commands;

import com.sun.management.OperatingSystemMXBean;
import dev.jgem.Document;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.PlanReport;
import dev.jgem.cli.plan.Calibration;
import dev.jgem.cli.plan.Corpus;
import dev.jgem.cli.plan.Goal;
import dev.jgem.cli.plan.Plan;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = "Estimate the disk, memory, time, cores and shards that a corpus needs.")
public final class PlanCommand implements Subcommand {
  private static final double MAX_DOCUMENTS = 1e11;
  private static final double MAX_TOKENS = 1e13;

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
      description = "f16, f32 or compact. Default: all.")
  Optional<Storage> storage = Optional.empty();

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
  public int run(ConsoleStreams streams) throws IOException {
    Corpus corpus = corpus();
    Goal goal = goal();
    List<Storage> storages = storage.map(List::of).orElse(List.of(Storage.values()));
    Calibration machine = sizesOnly ? null : calibrate(corpus, storages, streams);
    PlanReport report =
        new PlanReport(
            corpus,
            goal,
            storages.stream().map(mode -> Plan.of(corpus, mode, goal, machine)).toList());
    if (json) {
      report.printJson(streams);
    } else {
      report.printText(streams);
    }
    return ExitCode.OK;
  }

  private Corpus corpus() {
    FlagChecks.within("--documents", documents, 1, MAX_DOCUMENTS);
    FlagChecks.that(documents == Math.rint(documents), "--documents must be a whole number");
    FlagChecks.within(
        "--tokens-per-document", tokensPerDocument, 1, TokenVectors.MAX_DOCUMENT_TOKENS);
    FlagChecks.within("the tokens in all", documents * tokensPerDocument, 1, MAX_TOKENS);
    FlagChecks.within("--dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    FlagChecks.within("--query-tokens", queryTokens, 1, TokenVectors.MAX_QUERY_TOKENS);
    FlagChecks.within("--id-bytes", idBytes, 1, Document.MAX_ID_BYTES);
    FlagChecks.within("--metadata-bytes", metadataBytes, 0, 1 << 20);
    return new Corpus(
        (long) documents, tokensPerDocument, dimensions, idBytes, metadataBytes, queryTokens);
  }

  private Goal goal() {
    FlagChecks.within("--rate", rate, 0, 1e7);
    p99.ifPresent(millis -> FlagChecks.within("--p99", millis, 0.001, 1e7));
    memory.ifPresent(gigabytes -> FlagChecks.within("--memory", gigabytes, 0.01, 1e6));
    FlagChecks.that(
        !sizesOnly || (rate == 0 && p99.isEmpty()),
        "--rate and --p99 need the calibration that --sizes-only skips");
    long bytes =
        memory
            .map(gigabytes -> (long) (gigabytes * 1e9))
            .orElseGet(
                () ->
                    ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
                        .getTotalMemorySize());
    return new Goal(rate, p99.orElse(Double.POSITIVE_INFINITY), bytes);
  }

  private static Calibration calibrate(
      Corpus corpus, List<Storage> storages, ConsoleStreams streams) throws IOException {
    streams.log("calibrating on this machine, which should be otherwise idle");
    try (ScratchFolder scratch = new ScratchFolder("jgem-plan-")) {
      return Calibration.run(corpus, storages, scratch.path);
    }
  }
}
