package dev.jgem.cli.commands;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.TokenVectors;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.cli.flags.HitFlags;
import dev.jgem.cli.flags.IndexArgument;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.flags.SearchFlags;
import dev.jgem.cli.input.LazyTextModel;
import dev.jgem.cli.input.QueryInput;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.io.Explained;
import dev.jgem.io.RunWriter;
import dev.jgem.io.Text;
import dev.jgem.io.internal.trec.JsonRunWriter;
import dev.jgem.io.internal.trec.TableRunWriter;
import dev.jgem.io.internal.trec.TrecRunWriter;
import dev.jgem.text.EncodedText;
import dev.jgem.text.Highlighter;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "search",
    description = "Find the best documents for a question, or for each query.",
    footer = {
      "  jgem search idx \"why do cats purr?\" -k 3 --explain",
      "  jgem search idx queries.npy --format trec > run.trec"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required fields.
public final class SearchCommand implements Subcommand {
  @Mixin IndexArgument target;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "QUERIES",
      description = QueryInput.DESCRIPTION)
  @Nullable String queryArgument;

  @Option(
      names = "--like",
      paramLabel = "ID",
      description = "In place of QUERIES: find the documents most like this stored one.")
  @Nullable String like;

  @Mixin SearchFlags flags;
  @Mixin HitFlags choice;

  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), trec or json.")
  RunWriter.Format format = RunWriter.Format.TABLE;

  @Option(names = "--metadata", description = "Show each hit's metadata, in a table or in JSON.")
  boolean metadata;

  @Option(
      names = "--explain",
      description = "Show what each query token matched, and what that added.")
  boolean explain;

  @Mixin InputFlags input;

  @Override
  public int run(ConsoleStreams streams) throws IOException {
    boolean trec = format == RunWriter.Format.TREC;
    if (trec && (metadata || explain)) {
      throw new InvalidInputException(
          "a TREC run has no place for --metadata or --explain; use --format json");
    }
    FlagChecks.that(
        queryArgument != null || like != null,
        "give QUERIES, which is a file or a question, or else --like ID");
    FlagChecks.that(queryArgument == null || like == null, "give either QUERIES or --like");
    SearchOptions.Builder builder = flags.options().toBuilder();
    choice.applyTo(builder);
    try (Index index = Index.open(target.folder);
        LazyTextModel model = new LazyTextModel(input, index)) {
      boolean showsText = !trec && model.isKnown();
      SearchOptions options = builder.includeMetadata(metadata || showsText).build();
      if (like != null) {
        searchLike(like, index, options, model, showsText, streams);
      } else {
        search(Objects.requireNonNull(queryArgument), index, options, model, showsText, streams);
      }
    }
    return ExitCode.OK;
  }

  private void search(
      String argument,
      Index index,
      SearchOptions options,
      LazyTextModel model,
      boolean showsText,
      ConsoleStreams streams)
      throws IOException {
    QueryInput queries = new QueryInput(argument, flags.question, input, model, streams);
    // This first pass refuses a bad query before any result is printed.
    queries.count(index);
    RunWriter run = startRun(index, streams);
    QueryInput.ResultAction print =
        (query, result) -> {
          warnOfTimeout(query.id(), result, streams);
          List<Hit> hits = queries.isUnreadable(query) ? List.of() : result.hits();
          run.writeExplained(query.id(), explainHits(hits, query, index, model, showsText));
          streams.out.flush();
        };
    if (flags.threads == 1) {
      queries.searchAll(index, options, print);
    } else {
      // The user has asked to spend the cores within each query.
      queries.forEachValid(index, query -> print.on(query, index.search(query.vectors(), options)));
    }
    run.finish();
  }

  private void searchLike(
      String id,
      Index index,
      SearchOptions options,
      LazyTextModel model,
      boolean showsText,
      ConsoleStreams streams)
      throws IOException {
    SearchResult result = index.searchLike(id, options);
    Document query = new Document(id, index.get(id).orElseThrow().vectors());
    FlagChecks.that(
        !explain || query.vectors().tokens() <= TokenVectors.MAX_QUERY_TOKENS,
        "--explain needs a document of at most " + TokenVectors.MAX_QUERY_TOKENS + " tokens");
    RunWriter run = startRun(index, streams);
    warnOfTimeout(id, result, streams);
    run.writeExplained(id, explainHits(result.hits(), query, index, model, showsText));
    run.finish();
  }

  private RunWriter startRun(Index index, ConsoleStreams streams) throws IOException {
    flags.filter.warnOfDoubts(index, streams);
    choice.warnOfField(index, streams);
    return switch (format) {
      case TABLE -> new TableRunWriter(streams.out, metadata, choice.ranksBefore());
      case TREC -> new TrecRunWriter(streams.out, choice.ranksBefore());
      case JSON -> new JsonRunWriter(streams.out, metadata, choice.ranksBefore());
    };
  }

  private static void warnOfTimeout(String queryId, SearchResult result, ConsoleStreams streams) {
    if (result.partial()) {
      streams.warn("the timeout cut the search for query " + queryId + " short");
    }
  }

  /** Adds each hit's text and, with {@code --explain}, what each query token matched. */
  private List<Explained> explainHits(
      List<Hit> hits, Document query, Index index, LazyTextModel model, boolean showsText)
      throws IOException {
    String question = new Text(query.id(), query.metadata()).content();
    if (explain && showsText && !question.isEmpty()) {
      TextEncoder encoder = model.encoder();
      EncodedText encoded = encoder.encodeQuery(question);
      if (encoded.vectors().equals(query.vectors())) {
        return hits.stream().map(hit -> Highlighter.explain(index, encoder, encoded, hit)).toList();
      }
    }
    return hits.stream()
        .map(
            hit ->
                new Explained(
                    hit,
                    showsText ? new Text(hit.id(), hit.metadata()).content() : "",
                    explain
                        ? index.explain(query.vectors(), hit.id()).stream()
                            .map(Explained.Match::new)
                            .toList()
                        : List.of()))
        .toList();
  }
}
