package dev.jgem.cli;

import dev.jgem.Index;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "compact",
    description = {
      "Reclaim the space of deleted documents, and repair the graph.",
      "It retrains the index if that is due."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class CompactCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Option(names = "--retrain", description = "Retrain even if it is not due.")
  boolean retrain;

  @Mixin Maintenance maintenance;

  @Override
  public int run(Streams streams) throws IOException {
    try (Progress progress = new Progress(streams);
        Index index = maintenance.open(target.folder, progress)) {
      long before = index.info().diskBytes();
      if (retrain) {
        index.retrain();
      } else {
        index.compact();
      }
      progress.endStep();
      streams.print(
          "%s: %s documents, %s on disk, from %s"
              .formatted(
                  target.folder,
                  index.info().documents(),
                  InfoCommand.size(index.info().diskBytes()),
                  InfoCommand.size(before)));
    }
    return ExitCode.OK;
  }
}
