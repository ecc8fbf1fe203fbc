package dev.jgem.cli;

import dev.jgem.Effort;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The queries and the options that {@code search} and {@code bench} share. */
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
final class SearchFlags {
  @Parameters(
      index = "0+",
      paramLabel = "QUERIES",
      description = "A file or folder of queries, or a question.")
  String queries;

  @Option(
      names = "--question",
      description = "QUERIES is a question, even if a file has that name.")
  boolean question;

  @Option(names = "-k", paramLabel = "N", description = "Hits for each query. Default: 10.")
  int k = 10;

  @Option(
      names = "--effort",
      paramLabel = "NAME",
      description = "fast, balanced (default), accurate or exact.")
  Effort effort = Effort.BALANCED;

  @Option(names = "--strategy", paramLabel = "NAME", description = "auto (default), gem or scan.")
  Strategy strategy = Strategy.AUTO;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads that one query uses. Default: 1.")
  int threads = 1;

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

  @Option(
      names = "--filter",
      paramLabel = "EXPR",
      description = "Keep the documents that meet it, as in: lang = 'en' AND year >= 2020")
  Optional<String> filter = Optional.empty();

  Model model(InputFlags input, Index index) {
    return new Model(input.model, index, Runtime.getRuntime().availableProcessors());
  }

  Queries queries(InputFlags input, Model model, Streams streams) throws IOException {
    return new Queries(queries, question, input, model, streams);
  }

  SearchOptions options() {
    SearchOptions.Builder builder =
        SearchOptions.builder().k(k).effort(effort).strategy(strategy).threads(threads);
    clustersPerToken.ifPresent(builder::clustersPerToken);
    ef.ifPresent(builder::ef);
    rerank.ifPresent(builder::rerank);
    filter.map(Filter::parse).ifPresent(builder::filter);
    return builder.build();
  }
}
