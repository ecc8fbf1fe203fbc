package dev.jgem.cli;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.io.RunWriter;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "search", description = "Find the best documents for each query.")
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class SearchCommand implements Subcommand {
  @Mixin IndexArgument target;
  @Mixin SearchFlags flags;

  @Option(names = "--format", paramLabel = "NAME", description = "table (default), trec or json.")
  RunWriter.Format format = RunWriter.Format.TABLE;

  @Option(names = "--metadata", description = "Show each hit's metadata, in a table or in JSON.")
  boolean metadata;

  @Override
  public int run(Streams streams) throws IOException {
    if (metadata && format == RunWriter.Format.TREC) {
      throw new InvalidInputException("a TREC run has no place for --metadata; use --format json");
    }
    SearchOptions options = flags.options().toBuilder().includeMetadata(metadata).build();
    try (Index index = Index.open(target.folder)) {
      // A pass of its own, so that a bad query leaves no partial run that looks whole.
      QueryReader.validateAll(flags.queries, index);
      RunWriter run = RunWriter.open(format, streams.out, metadata);
      try (QueryReader queries = new QueryReader(flags.queries)) {
        for (Document query = queries.next(); query != null; query = queries.next()) {
          run.write(query.id(), index.search(query.vectors(), options).hits());
          streams.out.flush();
        }
      }
      run.finish();
    }
    return ExitCode.OK;
  }
}
