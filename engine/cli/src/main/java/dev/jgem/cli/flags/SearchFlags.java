package dev.jgem.cli.flags;

import dev.jgem.Effort;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.Tuning;
import dev.jgem.cli.output.EnumNames;
import dev.jgem.cli.output.NamedValues;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code search} and {@code bench} share. */
public final class SearchFlags {
  @Option(
      names = "--question",
      description = "QUERIES is a question, even if a file has that name.")
  public boolean question;

  @Option(names = "-k", paramLabel = "N", description = "Hits for each query. Default: 10.")
  public int k = 10;

  @Option(
      names = "--effort",
      paramLabel = "EFFORT",
      description = "fast, balanced, accurate or exact. Default: as tuned, or balanced.")
  Optional<Effort> effort = Optional.empty();

  @Option(
      names = "--level",
      paramLabel = "X",
      description = "The effort as a number from -2 to 4: 0 is fast, 1 balanced, 2 accurate.")
  Optional<Double> level = Optional.empty();

  @Option(
      names = "--timeout",
      paramLabel = "MS",
      description = "Return the best hits so far after this many milliseconds.")
  Optional<Double> timeout = Optional.empty();

  @Option(
      names = "--strategy",
      paramLabel = "STRATEGY",
      description = "auto (default), gem or scan.")
  Optional<Strategy> strategy = Optional.empty();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads that one query uses. Default: 1.")
  public int threads = 1;

  @Option(
      names = {"-t", "--clusters-per-token"},
      paramLabel = "N",
      description = "Clusters that each query token opens. Default: by effort.")
  Optional<Integer> clustersPerToken = Optional.empty();

  @Option(
      names = "--ef",
      paramLabel = "N",
      description = "Candidates that a search keeps. Default: by effort.")
  Optional<Integer> ef = Optional.empty();

  @Option(
      names = "--rerank",
      paramLabel = "N",
      description = "Candidates that are scored exactly. Default: by effort.")
  Optional<Integer> rerank = Optional.empty();

  @Mixin public FilterFlag filter = new FilterFlag();

  /**
   * Returns the settings that a search with these options uses on an index with the given tuning.
   */
  public NamedValues describe(Tuning tuning) {
    boolean tuned =
        effort.isEmpty()
            && level.isEmpty()
            && strategy.orElse(tuning.strategy()) == tuning.strategy()
            && !tuning.equals(Tuning.DEFAULT);
    Optional<Double> number = tuned ? Optional.of(tuning.level()) : level;
    NamedValues report =
        new NamedValues()
            .with("k", k)
            .with(
                "effort",
                number.isEmpty()
                    ? EnumNames.name(effort.orElse(Effort.BALANCED))
                    : tuned ? "tuned" : "level");
    number.ifPresent(value -> report.with("level", value));
    return report
        .with("strategy", strategy.orElse(tuned ? tuning.strategy() : Strategy.AUTO))
        .with("threads", threads);
  }

  public SearchOptions options() {
    FlagChecks.that(effort.isEmpty() || level.isEmpty(), "give either --effort or --level");
    timeout.ifPresent(millis -> FlagChecks.within("--timeout", millis, 0, 1e9));
    SearchOptions.Builder builder = SearchOptions.builder().k(k).threads(threads);
    effort.ifPresent(builder::effort);
    level.ifPresent(builder::effortLevel);
    strategy.ifPresent(builder::strategy);
    timeout.map(millis -> Duration.ofNanos((long) (millis * 1e6))).ifPresent(builder::timeout);
    clustersPerToken.ifPresent(builder::clustersPerToken);
    ef.ifPresent(builder::ef);
    rerank.ifPresent(builder::rerank);
    filter.parsed().ifPresent(builder::filter);
    return builder.build();
  }
}
