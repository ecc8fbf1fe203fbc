package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.Tuning;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.EnumNames;
import dev.jgem.cli.output.NamedValues;
import dev.jgem.text.TextEncoder;
import dev.jgem.text.internal.PassageBatch;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "info",
    description = "Show what an index holds.",
    footer = {"  jgem info idx", "  jgem info idx --json"})
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class InfoCommand implements Subcommand {

  @Mixin IndexArgument target;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    IndexInfo info;
    Map<String, String> properties;
    Tuning tuning;
    try (Index index = Index.open(target.folder)) {
      info = index.info();
      properties = index.properties();
      tuning = index.tuning();
    }
    NamedValues report =
        new NamedValues()
            .with("documents", info.documents())
            .with("tokens", info.tokens())
            .with("dimensions", info.dimensions())
            .with("metric", info.metric())
            .with("storage", info.storage())
            .with("graph", info.graph())
            .with("trained", info.trained())
            .with("centroids", info.centroids())
            .with("clusters", info.clusters())
            .with("shards", info.shards());
    if (properties.containsKey(TextEncoder.MODEL_PROPERTY)) {
      report.with("model", properties.getOrDefault(TextEncoder.MODEL_PROPERTY, ""));
    }
    if (properties.containsKey(PassageBatch.POOL_PROPERTY)) {
      report.with(
          "pool", Integer.valueOf(properties.getOrDefault(PassageBatch.POOL_PROPERTY, "1")));
    }
    boolean hasRecent = !Double.isNaN(info.recentErrorRatio());
    if (json) {
      if (hasRecent) {
        report.with("recent_error_ratio", info.recentErrorRatio());
      }
      report
          .with("default_strategy", tuning.strategy())
          .with("default_level", tuning.level())
          .with("deleted_documents", info.deletedDocuments())
          .with("unlinked_documents", info.unlinkedDocuments())
          .with("outlier_tokens", info.outlierTokens())
          .with("disk_bytes", info.diskBytes())
          .with("format_version", info.formatVersion())
          .printJson(streams);
    } else {
      report
          .with("trained", info.trained() ? "yes" : "no: it is small, and is scanned exactly")
          .with(
              "default search",
              EnumNames.name(tuning.strategy()) + ", effort level " + tuning.level())
          .with("deleted", info.deletedDocuments())
          .with("not yet linked", info.unlinkedDocuments())
          .with("outlier tokens", info.outlierTokens())
          .with(
              "recent documents",
              hasRecent
                  ? ConsoleStreams.decimal(info.recentErrorRatio(), 2)
                      + " times the trained ones' codebook error"
                  : "none to compare with the codebook")
          .with("on disk", ConsoleStreams.size(info.diskBytes()))
          .with("format version", info.formatVersion())
          .printText(streams);
    }
    return ExitCode.OK;
  }
}
