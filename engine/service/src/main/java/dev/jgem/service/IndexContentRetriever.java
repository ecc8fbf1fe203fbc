package dev.jgem.service;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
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
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A LangChain4j retriever over an index whose documents have their text in the field {@code text}.
 * Each returned content has the document's id as {@code EMBEDDING_ID}, and its MaxSim score as
 * {@code SCORE}.
 *
 * <p>A retriever is thread-safe if the functions given to it are. An interrupt has the same effect
 * as on any search of the index.
 */
public final class IndexContentRetriever implements ContentRetriever {
  private static final String TEXT = "text";

  private final Index index;
  private final Function<String, TokenVectors> encoder;
  private final Function<Query, SearchOptions> options;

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
    this.index = index;
    this.encoder = encoder;
    this.options = options;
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
    fields.replaceAll((name, value) -> value instanceof UUID ? value.toString() : value);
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
   * @throws InvalidInputException if the index rejects the query, or a hit has no text
   */
  @Override
  public List<Content> retrieve(Query query) {
    SearchOptions withText = options.apply(query).toBuilder().includeMetadata(true).build();
    return index.search(encoder.apply(query.text()), withText).hits().stream()
        .map(IndexContentRetriever::content)
        .toList();
  }

  private static Content content(Hit hit) {
    Map<String, Object> fields = new HashMap<>(hit.metadata());
    if (!(fields.remove(TEXT) instanceof String text) || text.isBlank()) {
      throw new InvalidInputException(
          "the document " + hit.id() + " has no words in its field \"text\"");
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
