package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Index;
import dev.jgem.cli.flags.DocumentFlags;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.input.DocumentFeed;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.text.internal.PassageBatch;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = {
      "Add documents to an index, in place of any that have their ids.",
      "It adds all of them, or none."
    },
    footer = {
      "  jgem add idx new-documents.jsonl",
      "  jgem add idx vectors.parquet --no-maintenance"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class AddCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(index = "1", paramLabel = "INPUT", description = DocumentFeed.DESCRIPTION)
  Path input;

  @Mixin DocumentFlags reading;
  @Mixin WritableIndexes writing;
  @Mixin WritableIndexes.AfterWrite afterWrite;

  private long replaced;
  private long removed;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    if (reading.dryRun) {
      dryRun(streams);
      return ExitCode.OK;
    }
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        Index index = writing.open(target.folder, progress)) {
      long taken = write(index, progress, streams);
      afterWrite.run(index, progress, streams);
      streams.print(
          "%s: added %s documents and replaced %s; it has %s"
              .formatted(target.folder, taken - replaced, replaced, index.info().documents()));
      if (removed > 0) {
        streams.log("removed " + removed + " passages that their files or records no longer have");
      }
    }
    return ExitCode.OK;
  }

  private void dryRun(ConsoleStreams streams) throws IOException {
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        Index index = Index.open(target.folder);
        LazyTextModel model = new LazyTextModel(reading.input, index);
        DocumentFeed documents =
            new DocumentFeed(input, reading, index, model, progress, streams)) {
      documents.dryRun(index.info().dimensions());
    }
  }

  private long write(Index index, ProgressDisplay progress, ConsoleStreams streams)
      throws IOException {

    try (LazyTextModel model = new LazyTextModel(reading.input.model, index, writing.threads);
        DocumentFeed documents = new DocumentFeed(input, reading, index, model, progress, streams);
        Batch batch = index.batch()) {
      PassageBatch write = new PassageBatch(index, batch, documents.properties(1));
      long taken = documents.run(write.pool, write::add);
      replaced = write.replaced();
      removed = write.commit(documents.summary().files());
      if (replaced + removed > 0 && documents.summary().madeUpIds()) {
        streams.warn(
            "%s has no ids, so its items were numbered from 0, and replaced %s documents with those ids; --id names the ids"
                .formatted(input, replaced + removed));
      }
      return taken;
    }
  }
}
