package dev.jgem.cli;

import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexInfo;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "build",
    description = {
      "Build an index from token vectors.",
      "An index that is already in the folder stays until the new one is complete."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class BuildCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(index = "1", paramLabel = "INPUT", description = DocumentFeed.DESCRIPTION)
  Path input;

  @Option(
      names = "--train",
      paramLabel = "FOLDER",
      description = "A vector folder of training queries, with their qrels.tsv.")
  @Nullable Path train;

  @Mixin BuildFlags flags;

  @Override
  public int run(Streams streams) throws IOException {
    long start = System.nanoTime();
    IndexInfo info = build(streams);
    streams.print(
        "built %s: %s documents, %s tokens, %s on disk, in %s s"
            .formatted(
                target.folder,
                info.documents(),
                info.tokens(),
                InfoCommand.size(info.diskBytes()),
                Streams.decimal((System.nanoTime() - start) / 1e9, 1)));
    return ExitCode.OK;
  }

  private IndexInfo build(Streams streams) throws IOException {
    try (Progress progress = new Progress(streams);
        VectorSource documents = VectorSource.open(input, ItemKind.DOCUMENT)) {
      int dimensions = documents.dimensions();
      TrainingSet training = train == null ? null : TrainingSet.open(train, dimensions);
      try (IndexBuilder builder =
          Index.builder(target.folder, dimensions, flags.options(progress))) {
        DocumentFeed.run(input, documents, progress, builder::add);
        if (training != null) {
          training.addTo(builder, progress, streams);
        }
        try (Index index = builder.build()) {
          return index.info();
        }
      }
    }
  }
}
