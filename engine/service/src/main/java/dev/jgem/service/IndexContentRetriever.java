package dev.jgem.service;

import dev.jgem.Document;
import dev.jgem.Filter;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.TokenVectors;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.rag.content.Content;
import dev.langchain4j.rag.content.ContentMetadata;
import dev.langchain4j.rag.content.retriever.ContentRetriever;
import dev.langchain4j.rag.query.Query;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A LangChain4j retriever over an index whose documents have their text in the field {@code text},
 * or else in {@code title}. Each returned content has the document's id as {@code EMBEDDING_ID},
 * and its MaxSim score as {@code SCORE}.
 *
 * <p>A retriever is thread-safe if the functions given to it are. An interrupt has the same effect
 * as on any search of the index.
 */
public final class IndexContentRetriever implements ContentRetriever {
  /** The key that a segment's metadata has if a timeout cut its search short. */
  public static final String PARTIAL = "jgem.partial";

  private static final String TEXT = "text";
  private static final String TITLE = "title";

  private final Index index;
  private final Function<String, TokenVectors> encoder;
  private final Function<Query, SearchOptions> options;
  private final Executor executor;

  /**
   * Creates a retriever that searches with the same options for every query.
   *
   * @param encoder turns the text of a query into vectors
   */
  public IndexContentRetriever(
      Index index, Function<String, TokenVectors> encoder, SearchOptions options) {
    this(index, encoder, query -> options);
  }

  /**
   * Creates a retriever whose options depend on the query, for example to filter by user.
   *
   * @param encoder turns the text of a query into vectors
   */
  public IndexContentRetriever(
      Index index, Function<String, TokenVectors> encoder, Function<Query, SearchOptions> options) {
    this(index, encoder, options, Thread::startVirtualThread);
  }

  private IndexContentRetriever(
      Index index,
      Function<String, TokenVectors> encoder,
      Function<Query, SearchOptions> options,
      Executor executor) {
    this.index = index;
    this.encoder = encoder;
    this.options = options;
    this.executor = executor;
  }

  /**
   * Returns a retriever that also applies a LangChain4j filter, which may differ for each query.
   *
   * @param filters returns a query's filter, or null for none
   * @see #translate
   */
  public IndexContentRetriever withFilter(
      Function<Query, dev.langchain4j.store.embedding.filter.@Nullable Filter> filters) {
    return new IndexContentRetriever(
        index, encoder, query -> narrowed(options.apply(query), filters.apply(query)), executor);
  }

  private static SearchOptions narrowed(
      SearchOptions options, dev.langchain4j.store.embedding.filter.@Nullable Filter filter) {
    if (filter == null) {
      return options;
    }
    Filter added = translate(filter);
    return options.toBuilder()
        .filter(options.filter().map(own -> Filter.and(own, added)).orElse(added))
        .build();
  }

  /**
   * Returns a retriever whose {@link #retrieveAsync} runs on an executor, not on virtual threads.
   */
  public IndexContentRetriever withExecutor(Executor executor) {
    return new IndexContentRetriever(
        index, encoder, options, Objects.requireNonNull(executor, "executor"));
  }

  /**
   * Translates a LangChain4j filter, for searching, counting or deleting. A value of another kind
   * than its field's does not match, where LangChain4j would throw, and times compare as times.
   *
   * @throws UnsupportedOperationException for {@code ContainsString}, which no index can answer
   */
  public static Filter translate(dev.langchain4j.store.embedding.filter.Filter filter) {
    return FilterTranslator.translate(filter);
  }

  /**
   * Converts a segment to a document that this retriever can return. UUID values in the metadata
   * become strings.
   *
   * @throws InvalidInputException if the segment's metadata has the key {@code text}, or has a name
   *     or value that cannot be stored
   */
  public static Document document(String id, TextSegment segment, TokenVectors vectors) {
    Map<String, Object> fields = new TreeMap<>(segment.metadata().toMap());

    if (fields.put(TEXT, segment.text()) != null) {
      throw new InvalidInputException(
          "a segment's metadata cannot have the key \"text\", which holds its words");
    }
    return new Document(id, vectors, fields);
  }

  /**
   * Returns the hits, best first. LangChain4j metadata cannot hold booleans or lists, so a boolean
   * field becomes a string, and a list becomes one comma-separated string.
   *
   * <p>If a timeout cuts the search short, the segments found so far have the key {@value
   * #PARTIAL}.
   *
   * @throws dev.langchain4j.exception.TimeoutException if a timeout ends the search before any hit
   * @throws InvalidInputException if the index rejects the query, or a hit has no text and no title
   */
  @Override
  public List<Content> retrieve(Query query) {
    SearchOptions withText = options.apply(query).toBuilder().includeMetadata(true).build();
    SearchResult result = index.search(encoder.apply(query.text()), withText);
    if (result.partial() && result.hits().isEmpty()) {
      throw new dev.langchain4j.exception.TimeoutException(
          "the search of " + index + " timed out before it found a hit");
    }
    return result.hits().stream().map(hit -> content(hit, result.partial())).toList();
  }

  /**
   * Encodes and searches on another thread. The future fails with what {@link #retrieve} throws.
   */
  @Override
  public CompletableFuture<List<Content>> retrieveAsync(Query query) {
    try {
      return CompletableFuture.supplyAsync(() -> retrieve(query), executor);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static Content content(Hit hit, boolean isPartial) {
    Map<String, Object> fields = new HashMap<>(hit.metadata());
    String text = Objects.toString(fields.remove(TEXT), "");
    if (text.isBlank()) {
      text = Objects.toString(fields.get(TITLE), "");
    }
    if (text.isBlank()) {
      throw new InvalidInputException(
          "the document " + hit.id() + " has no words in its field \"text\" or \"title\"");
    }
    if (isPartial) {
      fields.put(PARTIAL, true);
    }
    fields.replaceAll(
        (name, value) ->
            switch (value) {
              case Boolean truth -> truth.toString();
              case List<?> list ->
                  list.stream().map(String::valueOf).collect(Collectors.joining(","));
              default -> value;
            });
    return Content.from(
        TextSegment.from(text, Metadata.from(fields)),
        Map.of(
            ContentMetadata.SCORE, (double) hit.score(), ContentMetadata.EMBEDDING_ID, hit.id()));
  }
}
