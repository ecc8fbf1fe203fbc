package dev.jgem.cli;

import dev.jgem.Batch;
import dev.jgem.Index;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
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
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class AddCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(index = "1", paramLabel = "INPUT", description = DocumentFeed.DESCRIPTION)
  Path input;

  @Mixin Maintenance maintenance;
  @Mixin Maintenance.AfterWrite afterWrite;

  private long replaced;

  @Override
  public int run(Streams streams) throws IOException {
    try (Progress progress = new Progress(streams);
        VectorSource documents = VectorSource.open(input, ItemKind.DOCUMENT);
        Index index = maintenance.open(target.folder, progress)) {
      try (Batch batch = index.batch()) {
        DocumentFeed.run(
            input, documents, progress, document -> replaced += batch.add(document) ? 1 : 0);
        batch.commit();
      }
      afterWrite.run(index, progress, streams);
      streams.print(
          "%s: added %s documents and replaced %s; it has %s"
              .formatted(
                  target.folder, documents.size() - replaced, replaced, index.info().documents()));
    }
    return ExitCode.OK;
  }
}
