package dev.jgem.cli.flags;

import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.cli.output.ConsoleStreams;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options of {@code search} that choose among the hits and scale their scores. */
public final class HitFlags {
  @Option(
      names = "--offset",
      paramLabel = "N",
      description = "Skip this many hits or groups, for a later page.")
  int offset;

  @Option(
      names = "--group-by",
      paramLabel = "FIELD",
      description =
          "Find the best k values of a field, such as path, and not the best k documents.")
  Optional<String> groupBy = Optional.empty();

  @Option(
      names = "--group-size",
      paramLabel = "N",
      description = "Hits for each group. Default: 1.")
  Optional<Integer> groupSize = Optional.empty();

  @Option(
      names = "--normalize",
      description = "Divide the scores by the number of the query's tokens.")
  boolean normalize;

  @Option(
      names = "--min-score",
      paramLabel = "X",
      description = "Leave out the hits that score less, after --normalize.")
  Optional<Float> minScore = Optional.empty();

  public void applyTo(SearchOptions.Builder builder) {
    FlagChecks.that(groupSize.isEmpty() || groupBy.isPresent(), "--group-size needs --group-by");
    builder.offset(offset).normalize(normalize);
    groupBy.ifPresent(field -> builder.groupBy(field, groupSize.orElse(1)));
    minScore.ifPresent(builder::minScore);
  }

  /** Returns the number of hits on the earlier pages, or 0 if groups of many sizes hide it. */
  public int ranksBefore() {
    return groupSize.orElse(1) == 1 ? offset : 0;
  }

  /** Warns if no document has the field to group by, which makes each one a group of its own. */
  public void warnOfField(Index index, ConsoleStreams streams) {
    groupBy
        .map(Filter::exists)
        .map(index::checkFilter)
        .orElse(List.of())
        .forEach(doubt -> streams.warn("--group-by: " + doubt));
  }
}
