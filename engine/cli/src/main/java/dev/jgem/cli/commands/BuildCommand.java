package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexInfo;
import dev.jgem.IndexOptions;
import dev.jgem.cli.flags.BuildFlags;
import dev.jgem.cli.flags.DocumentFlags;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.input.DocumentFeed;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.input.TrainingSet;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.cli.output.SizeAdvice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "build",
    description = {
      "Build an index from token vectors or from text.",
      "An index that is already in the folder stays until the new one is complete."
    },
    footer = {
      "  jgem build idx notes",
      "  jgem build idx vectors.parquet --storage compact --pool 2"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class BuildCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(index = "1", paramLabel = "INPUT", description = DocumentFeed.DESCRIPTION)
  Path input;

  @Option(
      names = "--train",
      paramLabel = "FOLDER",
      description = "A folder of training queries, with their qrels.tsv.")
  @Nullable Path train;

  @Mixin BuildFlags flags;
  @Mixin DocumentFlags reading;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    long start = System.nanoTime();
    ProgressDisplay progress = new ProgressDisplay(streams);
    IndexOptions options = flags.options(progress);
    IndexInfo info;
    try (progress;
        LazyTextModel model = new LazyTextModel(reading.input.model, null, options.threads());
        DocumentFeed documents = new DocumentFeed(input, reading, null, model, progress, streams)) {
      if (reading.dryRun) {
        documents.dryRun(documents.source.dimensions());
        return ExitCode.OK;
      }
      info = build(documents, options, model, progress, streams);
    }
    streams.print(
        summary(
            target.folder.toString(), info.documents(), info.tokens(), info.diskBytes(), start));
    SizeAdvice.lines(info, flags.pool, input).forEach(streams::log);
    return ExitCode.OK;
  }

  static String summary(
      String index, long documents, long tokens, long diskBytes, long startNanos) {
    return "built %s: %s documents, %s tokens, %s on disk, in %s s"
        .formatted(
            index,
            documents,
            tokens,
            ConsoleStreams.size(diskBytes),
            ConsoleStreams.decimal((System.nanoTime() - startNanos) / 1e9, 1));
  }

  private IndexInfo build(
      DocumentFeed documents,
      IndexOptions options,
      LazyTextModel model,
      ProgressDisplay progress,
      ConsoleStreams streams)
      throws IOException {
    int dimensions = documents.source.dimensions();
    Map<String, String> properties = documents.properties(flags.pool);
    TrainingSet training = train == null ? null : new TrainingSet(train, model, dimensions);
    try (IndexBuilder builder = Index.builder(target.folder, dimensions, options)) {
      for (Map.Entry<String, String> property : properties.entrySet()) {
        builder.setProperty(property.getKey(), property.getValue());
      }
      documents.run(flags.pool, builder::add);
      if (training != null) {
        training.addTo(builder, progress, streams);
      }
      try (Index index = builder.build()) {
        return index.info();
      }
    }
  }
}
