package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.cli.flags.FilterFlag;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.IdFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "delete",
    description = {
      "Delete documents by id or by a filter: all of them, or none.",
      "An id that the index lacks gets a warning."
    },
    footer = {"  jgem delete idx doc1 doc2", "  jgem delete idx --filter \"path = 'old.md'\""})
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class DeleteCommand implements Subcommand {

  @Mixin IndexArgument target;

  @Parameters(
      index = "1..*",
      paramLabel = "ID",
      description = "Put -- before ids that start with a dash.")
  List<String> ids = new ArrayList<>();

  @Option(names = "--from", paramLabel = "FILE", description = "A text file of ids, one a line.")
  @Nullable Path from;

  @Mixin FilterFlag filter;
  @Mixin WritableIndexes writing;
  @Mixin WritableIndexes.AfterWrite afterWrite;

  private long deleted;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    Optional<Filter> doomed = filter.parsed();
    boolean hasIds = !ids.isEmpty() || from != null;
    FlagChecks.that(
        hasIds || doomed.isPresent(),
        "give the ids to delete, a file of them with --from, or --filter");
    FlagChecks.that(!hasIds || doomed.isEmpty(), "give either ids or --filter");
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        ShardBatches batches = new ShardBatches(target.folder, writing, progress, streams)) {
      if (doomed.isPresent()) {
        try (Index whole = Index.open(target.folder)) {
          filter.warnOfDoubts(whole, streams);
        }
        for (Batch batch : batches.all()) {
          deleted += batch.delete(doomed.get());
        }
      } else {
        deleteIds(batches);
      }
      streams.print(
          "%s: deleted %s documents; it has %s"
              .formatted(target.folder, deleted, batches.commit(afterWrite)));
    }
    return ExitCode.OK;
  }

  private void deleteIds(ShardBatches batches) throws IOException {
    for (String id : ids) {
      delete(id, batches);
    }
    if (from != null) {
      try (IdFile file = new IdFile(from)) {
        for (String id = file.next(); id != null; id = file.next()) {
          delete(id, batches);
        }
      }
    }
  }

  private void delete(String id, ShardBatches batches) throws IOException {
    Optional<Batch> batch = batches.holding(id);
    deleted += batch.isPresent() && batch.get().delete(id) ? 1 : 0;
  }
}
