package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Index;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.input.DocumentFeed;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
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

  @Mixin InputFlags reading;
  @Mixin WritableIndexes writing;
  @Mixin WritableIndexes.AfterWrite afterWrite;

  private long replaced;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    try (ProgressDisplay progress = new ProgressDisplay(streams);
        Index index = writing.open(target.folder, progress)) {
      long taken = write(index, progress, streams);
      afterWrite.run(index, progress, streams);
      streams.print(
          "%s: added %s documents and replaced %s; it has %s"
              .formatted(target.folder, taken - replaced, replaced, index.info().documents()));
    }
    return ExitCode.OK;
  }

  private long write(Index index, ProgressDisplay progress, ConsoleStreams streams)
      throws IOException {
    Map<String, String> stored = index.properties();
    try (LazyTextModel model = new LazyTextModel(reading.model, index, writing.threads);
        DocumentFeed documents = new DocumentFeed(input, reading, model, progress, streams);
        Batch batch = index.batch()) {
      for (Map.Entry<String, String> property : model.propertiesFor(documents.source).entrySet()) {
        if (!property.getValue().equals(stored.get(property.getKey()))) {
          batch.setProperty(property.getKey(), property.getValue());
        }
      }
      int pool = Integer.parseInt(stored.getOrDefault(DocumentFeed.POOL_PROPERTY, "1"));
      long taken = documents.run(pool, document -> replaced += batch.add(document) ? 1 : 0);
      batch.commit();
      return taken;
    }
  }
}
