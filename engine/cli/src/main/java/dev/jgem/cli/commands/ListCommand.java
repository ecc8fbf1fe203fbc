package dev.jgem.cli.commands;

import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.cli.flags.FilterFlag;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.io.internal.JsonOutput;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    description = "List or count the documents, or those that a filter keeps.",
    footer = {
      "  jgem list idx --filter \"lang = 'en'\" --count",
      "  jgem list idx --metadata --limit 20"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class ListCommand implements Subcommand {
  /** The most ids that are held in memory. */
  private static final int PAGE = 1 << 18;

  @Mixin IndexArgument source;
  @Mixin FilterFlag filter;

  @Option(names = "--count", description = "Print only their number.")
  boolean count;

  @Option(
      names = "--metadata",
      description = "Print a JSON object of id and metadata on each line, as update reads them.")
  boolean metadata;

  @Option(names = "--offset", paramLabel = "N", description = "Skip this many documents.")
  long offset;

  @Option(names = "--limit", paramLabel = "N", description = "Print at most this many.")
  long limit = Long.MAX_VALUE;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    FlagChecks.that(offset >= 0 && limit >= 0, "--offset and --limit must not be negative");
    FlagChecks.that(
        !count || (!metadata && offset == 0 && limit == Long.MAX_VALUE),
        "--count takes no --metadata, --offset or --limit");
    Filter kept = filter.parsed().orElse(Filter.and());
    try (Index index = Index.open(source.folder)) {
      filter.warnOfDoubts(index, streams);
      long matches = index.count(kept);
      if (count) {
        streams.print(Long.toString(matches));
        return ExitCode.OK;
      }
      long wanted = Math.min(limit, matches - offset);
      for (long done = 0; done < wanted; done += PAGE) {
        for (String id : index.ids(kept, offset + done, (int) Math.min(PAGE, wanted - done))) {
          streams.print(
              metadata
                  ? "{\"id\":%s,\"metadata\":%s}"
                      .formatted(
                          JsonOutput.quoted(id), JsonOutput.line(index.metadata(id).orElseThrow()))
                  : id);
        }
      }
    }
    return ExitCode.OK;
  }
}
