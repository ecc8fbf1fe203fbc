package dev.jgem.cli.flags;

import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.cli.output.ConsoleStreams;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The option that picks documents by their fields. */
public final class FilterFlag {
  @Option(
      names = "--filter",
      paramLabel = "EXPR",
      description = "Only the documents that meet it, as in: lang = 'en' AND year >= 2020")
  Optional<String> expression = Optional.empty();

  public Optional<Filter> parsed() {
    return expression.map(Filter::parse);
  }

  /** Warns of each part of the filter that no document of the index can meet. */
  public void warnOfDoubts(Index index, ConsoleStreams streams) {
    parsed()
        .map(index::checkFilter)
        .orElse(List.of())
        .forEach(doubt -> streams.warn("--filter: " + doubt));
  }
}
