package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexLockedException;
import dev.jgem.SearchOptions;
import dev.jgem.Shards;
import dev.jgem.Tuning;
import dev.jgem.WriteOptions;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.input.QueryInput;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.NamedValues;
import dev.jgem.cli.output.ProgressDisplay;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "tune",
    description =
        "Find the cheapest settings that reach a recall, and make them the index's default.")
@SuppressWarnings("NullAway.Init")
public // picocli sets the required fields.
final class TuneCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(
      index = "1",
      paramLabel = "QUERIES",
      description = "A file or folder of typical queries.")
  String queries;

  @Option(
      names = "--recall",
      required = true,
      paramLabel = "R",
      description = "Against exact search, such as 0.97.")
  double recall;

  @Option(names = "-k", paramLabel = "N", description = "The hits that it is for. Default: 10.")
  int k = 10;

  @Option(names = "--exact", paramLabel = "RUN", description = SearchBenchmark.EXACT_DESCRIPTION)
  @Nullable Path exactFile;

  @Option(
      names = "--max-queries",
      paramLabel = "N",
      description = "Queries to use, evenly spaced. Default: 450.")
  int maxQueries = 450;

  @Option(names = "--seconds", paramLabel = "S", description = "Length of each timing. Default: 1.")
  double seconds = 1;

  @Option(names = "--dry-run", description = "Store nothing.")
  boolean dryRun;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Mixin InputFlags input;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    FlagChecks.within("--recall", recall, 0.01, 1);
    FlagChecks.within("--seconds", seconds, 0, 3600);
    FlagChecks.that(
        maxQueries >= Tuner.MIN_QUERIES, "--max-queries must be at least " + Tuner.MIN_QUERIES);
    SearchOptions options = SearchOptions.builder().k(k).build();
    Duration timing = Duration.ofNanos((long) (seconds * 1e9));
    Tuning tuning;
    NamedValues report;
    try (Index index = Index.open(target.folder);
        LazyTextModel model = new LazyTextModel(input, index);
        ProgressDisplay progress = new ProgressDisplay(streams)) {
      List<Document> sample =
          enough(new QueryInput(queries, false, input, model, streams).sample(index, maxQueries));
      SearchBenchmark.Judged judged =
          new SearchBenchmark(index, sample, options).judged(exactFile, maxQueries, progress);
      Tuner tuner =
          Tuner.of(
              new SearchBenchmark.Judged(index, enough(judged.queries()), judged.exact()),
              k,
              recall);
      progress.progress("trying settings", 0, 0);
      Tuning found = tuner.cheapest(timing).orElseThrow(this::outOfReach);
      tuning = tuner.confirmed(found).orElseThrow(this::outOfReach);
      report = describe(tuner, tuning, timing).with("raised_for_held_out", !tuning.equals(found));
    }
    if (!dryRun) {
      store(tuning);
    }
    report.with("stored", !dryRun);
    if (json) {
      report.printJson(streams);
    } else {
      report.spoken().printText(streams);
    }
    return ExitCode.OK;
  }

  private List<Document> enough(List<Document> usable) {
    FlagChecks.that(
        usable.size() >= Tuner.MIN_QUERIES,
        queries
            + ": tuning needs at least "
            + Tuner.MIN_QUERIES
            + " queries, and has "
            + usable.size());
    return usable;
  }

  private IOException outOfReach() {
    return new IOException(
        "no approximate setting reaches a recall of "
            + recall
            + " on these queries, and nothing was stored; --effort exact does");
  }

  private NamedValues describe(Tuner tuner, Tuning tuning, Duration timing) {
    Tuning before = tuner.training().index().tuning();
    return new NamedValues()
        .with("strategy", tuning.strategy())
        .with("level", tuning.level())
        .with("k", k)
        .with("target_recall", recall)
        .with("tuning_queries", tuner.training().queries().size())
        .with("tuning_recall", tuner.training().recall(tuner.options(tuning)))
        .with("held_out_queries", tuner.heldOut().queries().size())
        .with("held_out_recall", tuner.heldOut().recall(tuner.options(tuning)))
        .with("mean_ms", tuner.millis(tuning, timing))
        .with("previous_held_out_recall", tuner.heldOut().recall(tuner.options(before)))
        .with("previous_mean_ms", tuner.millis(before, timing));
  }

  private void store(Tuning tuning) throws IOException {
    for (Path shard : Shards.list(target.folder)) {
      try (Index index =
              Index.openForWriting(shard, WriteOptions.builder().background(false).build());
          Batch batch = index.batch()) {
        batch.setTuning(tuning);
        batch.commit();
      } catch (IndexLockedException e) {
        throw new IOException(
            e.getMessage()
                + "; that writer can store the result with Batch.setTuning(new Tuning(Strategy."
                + tuning.strategy()
                + ", "
                + tuning.level()
                + "))",
            e);
      }
    }
  }
}
