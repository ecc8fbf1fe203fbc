package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.IdFile;
import dev.jgem.io.ItemKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "delete",
    description = {
      "Delete documents by id: all of them, or none.",
      "An id that the index lacks gets a warning."
    },
    footer = {"  jgem delete idx doc1 doc2", "  jgem delete idx --from ids.txt"})
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class DeleteCommand implements Subcommand {
  private static final int MAX_WARNINGS = 10;

  @Mixin IndexArgument target;

  @Parameters(
      index = "1..*",
      paramLabel = "ID",
      description = "Put -- before ids that start with a dash.")
  List<String> ids = new ArrayList<>();

  @Option(names = "--from", paramLabel = "FILE", description = "A text file of ids, one a line.")
  @Nullable Path from;

  @Mixin WritableIndexes writing;
  @Mixin WritableIndexes.AfterWrite afterWrite;

  private long deleted;
  private long unknown;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    if (ids.isEmpty() && from == null) {
      throw new InvalidInputException("give the ids to delete, or a file of them with --from");
    }
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        Index index = writing.open(target.folder, progress)) {
      try (Batch batch = index.batch()) {
        deleteAll(index, batch, streams);
        batch.commit();
      }
      if (unknown > MAX_WARNINGS) {
        streams.warn((unknown - MAX_WARNINGS) + " more ids are not in the index");
      }
      afterWrite.run(index, progress, streams);
      streams.print(
          "%s: deleted %s documents; it has %s"
              .formatted(target.folder, deleted, index.info().documents()));
    }
    return ExitCode.OK;
  }

  private void deleteAll(Index index, Batch batch, ConsoleStreams streams) throws IOException {
    for (String id : ids) {
      delete(id, index, batch, streams);
    }
    if (from != null) {
      try (IdFile file = new IdFile(from)) {
        for (String id = file.next(); id != null; id = file.next()) {
          delete(id, index, batch, streams);
        }
      }
    }
  }

  /**
   * Deletes one id, or warns that it is unknown. A repeated id gets no warning, because the index
   * contains it until the batch commits.
   */
  private void delete(String id, Index index, Batch batch, ConsoleStreams streams)
      throws IOException {
    if (batch.delete(id)) {
      deleted++;
    } else if (!index.contains(id) && ++unknown <= MAX_WARNINGS) {
      streams.warn(ItemKind.DOCUMENT.named(id) + " is not in the index");
    }
  }
}
