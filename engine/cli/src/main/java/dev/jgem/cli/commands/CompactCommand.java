package dev.jgem.cli.commands;

import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "compact",
    description = {
      "Reclaim the space of deleted documents, and repair the graph.",
      "It retrains the index if that is due."
    },
    footer = {"  jgem compact idx", "  jgem compact idx --graph fast --threads 2"})
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class CompactCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Option(names = "--retrain", description = "Retrain even if it is not due.")
  boolean retrain;

  @Option(
      names = "--graph",
      paramLabel = "GRAPH",
      description = "Give the index another graph: none, fast or paper. Default: keep its graph.")
  Optional<GraphKind> graph = Optional.empty();

  @Mixin WritableIndexes writing;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        Index index = writing.open(target.folder, progress)) {
      long before = index.info().diskBytes();
      GraphKind wanted = graph.orElse(index.info().graph());
      if (retrain) {
        index.retrain(wanted);
      } else {
        index.compact(wanted);
      }
      progress.endStep();
      streams.print(
          "%s: %s documents, %s on disk, from %s"
              .formatted(
                  target.folder,
                  index.info().documents(),
                  ConsoleStreams.size(index.info().diskBytes()),
                  ConsoleStreams.size(before)));
    }
    return ExitCode.OK;
  }
}
