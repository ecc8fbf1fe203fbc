package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.internal.json.UpdateLines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "update",
    description = {
      "Change the metadata of documents, and keep their vectors: all of them, or none.",
      "An id that the index lacks gets a warning."
    },
    footer = "  jgem update idx changes.jsonl")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class UpdateCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description =
          "Lines such as {\"id\": \"a\", \"metadata\": {\"year\": 2024}}. Other fields stay, and null removes one.")
  Path file;

  @Mixin WritableIndexes writing;
  @Mixin WritableIndexes.AfterWrite afterWrite;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        UpdateLines lines = new UpdateLines(file);
        ShardBatches batches = new ShardBatches(target.folder, writing, progress, streams)) {
      long updated = 0;
      for (UpdateLines.Update update = lines.next(); update != null; update = lines.next()) {
        Optional<Batch> batch = batches.holding(update.id());
        try {
          updated += batch.isPresent() && batch.get().update(update.id(), update.changes()) ? 1 : 0;
        } catch (InvalidInputException e) {
          throw lines.invalid(String.valueOf(e.getMessage()));
        }
      }
      streams.print(
          "%s: updated %s documents; it has %s"
              .formatted(target.folder, updated, batches.commit(afterWrite)));
    }
    return ExitCode.OK;
  }
}
