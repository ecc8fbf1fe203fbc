package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexLockedException;
import dev.jgem.SearchOptions;
import dev.jgem.Shards;
import dev.jgem.Tuning;
import dev.jgem.WriteOptions;
import dev.jgem.capacity.RecallTuner;
import dev.jgem.capacity.TuningResult;
import dev.jgem.capacity.internal.recall.EffortSearch;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.input.ExactRunInput;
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
        "Find the cheapest settings that reach a recall, and make them the index's default.",
    footer = {
      "  jgem tune idx queries.npy --recall 0.97",
      "  jgem tune idx queries.npy --recall 0.99 -k 100 --dry-run"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class TuneCommand implements Subcommand {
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

  @Option(names = "--exact", paramLabel = "RUN", description = ExactRunInput.DESCRIPTION)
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
  public int run(ConsoleStreams streams) throws IOException, InterruptedException {
    FlagChecks.within("--recall", recall, 0.01, 1);
    FlagChecks.within("--seconds", seconds, 0, 3600);
    FlagChecks.that(
        maxQueries >= EffortSearch.MIN_QUERIES,
        "--max-queries must be at least " + EffortSearch.MIN_QUERIES);
    SearchOptions options = SearchOptions.builder().k(k).build();
    Duration timing = Duration.ofNanos((long) (seconds * 1e9));
    TuningResult result;
    try (Index index = Index.open(target.folder);
        LazyTextModel model = new LazyTextModel(input, index);
        ProgressDisplay progress = new ProgressDisplay(streams)) {
      List<Document> sample =
          requireEnough(
              new QueryInput(queries, false, input, model, streams).sample(index, maxQueries));
      result =
          tuner(index, sample)
              .withK(options.k())
              .withTimingDuration(timing)
              .withListener(progress)
              .tune(recall)
              .orElseThrow(this::outOfReach);
    }
    if (!dryRun) {
      store(result.tuning());
    }
    NamedValues report = describe(result);
    if (json) {
      report.printJson(streams);
    } else {
      report.readable().printText(streams);
    }
    return ExitCode.OK;
  }

  private RecallTuner tuner(Index index, List<Document> sample) throws IOException {
    if (exactFile == null) {
      return RecallTuner.of(index, sample.stream().map(Document::vectors).toList());
    }
    ExactRunInput exact = ExactRunInput.read(exactFile, sample);
    return RecallTuner.of(index, requireEnough(exact.queries()), exact.run());
  }

  private List<Document> requireEnough(List<Document> usable) {
    FlagChecks.that(
        usable.size() >= EffortSearch.MIN_QUERIES,
        queries
            + ": tuning needs at least "
            + EffortSearch.MIN_QUERIES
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

  private NamedValues describe(TuningResult result) {
    return new NamedValues()
        .with("strategy", result.tuning().strategy())
        .with("level", result.tuning().level())
        .with("k", k)
        .with("target_recall", recall)
        .with("tuning_queries", result.tuningQueries())
        .with("tuning_recall", result.tuningRecall())
        .with("held_out_queries", result.heldOutQueries())
        .with("held_out_recall", result.heldOutRecall())
        .with("mean_ms", result.meanMillis())
        .with("previous_held_out_recall", result.previousHeldOutRecall())
        .with("previous_mean_ms", result.previousMeanMillis())
        .with("raised_for_held_out", result.raisedForHeldOut())
        .with("stored", !dryRun);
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
