package dev.jgem.cli.commands;

import dev.jgem.IndexOptions;
import dev.jgem.cli.flags.BuildFlags;
import dev.jgem.cli.flags.DocumentFlags;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.input.DocumentFeed;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.internal.ClusterBuilds;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "spark",
    description = "Work on an Apache Spark cluster.",
    footer = "  jgem spark build idx vectors.parquet --shards 4",
    subcommands = SparkCommand.Build.class)
public final class SparkCommand {
  private SparkCommand() {}

  @Command(
      name = "build",
      description = {
        "Build a folder of shards with one codebook, on Spark's executors.",
        "Shards that are already in the folder stay until the new ones are complete."
      },
      footer = {
        "  jgem spark build idx vectors.parquet --shards 4",
        "  jgem spark build idx vectors.parquet --shards 4 --master \"local[2]\""
      })
  @SuppressWarnings("NullAway.Init") // picocli sets the required fields.
  static final class Build implements Subcommand {
    @Parameters(
        index = "0",
        paramLabel = "INDEX",
        description = "A path or Hadoop URI that every executor can write.")
    String index;

    @Parameters(index = "1", paramLabel = "INPUT", description = DocumentFeed.DESCRIPTION)
    Path input;

    @Option(names = "--shards", required = true, paramLabel = "N", description = "From 1 to 1024.")
    int shards;

    @Option(
        names = "--master",
        paramLabel = "URL",
        description = "Default: that of spark-submit, or else local[*].")
    @Nullable String master;

    @Mixin BuildFlags flags;
    @Mixin DocumentFlags reading;

    @Override
    public int run(ConsoleStreams streams) throws IOException {
      long start = System.nanoTime();
      FlagChecks.within("--shards", shards, 1, 1024);
      ClusterBuilds spark =
          ServiceLoader.load(ClusterBuilds.class)
              .findFirst()
              .orElseThrow(() -> new IOException("jgem's Spark module is not on the class path"));
      ClusterBuilds.Totals totals;
      ProgressDisplay progress = new ProgressDisplay(streams);
      IndexOptions options = flags.options(progress);
      try (progress;
          LazyTextModel model = new LazyTextModel(reading.input.model, null, options.threads());
          DocumentFeed documents =
              new DocumentFeed(input, reading, null, model, progress, streams)) {
        int dimensions = documents.source.dimensions();
        if (reading.dryRun) {
          documents.dryRun(dimensions);
          return ExitCode.OK;
        }
        try (ClusterBuilds.Build build =
            spark.start(new ClusterBuilds.Request(index, shards, master, dimensions, options))) {
          documents.properties(flags.pool).forEach(build::setProperty);
          documents.run(flags.pool, build::add);
          totals = build.finish();
        }
      }
      streams.print(
          BuildCommand.summary(
              index + " in " + shards + (shards == 1 ? " shard" : " shards"),
              totals.documents(),
              totals.tokens(),
              totals.diskBytes(),
              start));
      return ExitCode.OK;
    }
  }
}
