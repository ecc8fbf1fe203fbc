package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Copy an index consistently, even while it is being written.",
    footer = "  jgem backup idx idx-backup")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class BackupCommand implements Subcommand {
  @Mixin IndexArgument source;

  @Parameters(
      index = "1",
      paramLabel = "TARGET",
      description = "A new or empty folder for the copy.")
  Path target;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (Index index = Index.open(source.folder)) {
      index.backup(target);
      streams.print(
          "%s: %s documents, %s on disk"
              .formatted(
                  target, index.info().documents(), ConsoleStreams.size(index.info().diskBytes())));
    }
    return ExitCode.OK;
  }
}
