package dev.jgem.service;

import dev.jgem.Batch;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.TokenVectors;
import dev.langchain4j.data.document.Document;
import dev.langchain4j.data.document.DocumentSplitter;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.segment.TextSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/**
 * Splits LangChain4j documents, encodes their segments, and stores them for an {@link
 * IndexContentRetriever}. It is thread-safe if its splitter and encoder are.
 *
 * <p>A document's source is its metadata's {@value #SOURCE}, or else the URL or the file that its
 * loader recorded, or else a random UUID. The segments get the ids {@code SOURCE#1}, {@code
 * SOURCE#2} and so on, and hold the source in the field {@value #SOURCE}.
 */
public final class IndexIngestor {
  /** The metadata key that names a document's source. */
  public static final String SOURCE = "source";

  private final Index index;
  private final DocumentSplitter splitter;
  private final Function<String, TokenVectors> encoder;

  /**
   * Creates an ingestor for an index that is open for writing.
   *
   * @param splitter makes segments that are short enough for the model to read whole
   * @param encoder turns the text of a segment into vectors
   */
  public IndexIngestor(
      Index index, DocumentSplitter splitter, Function<String, TokenVectors> encoder) {
    this.index = index;
    this.splitter = splitter;
    this.encoder = encoder;
  }

  /**
   * Stores documents, all or none, in place of the segments that earlier calls stored for their
   * sources. So give all the documents of one source, such as the pages of a file, in one call.
   *
   * @return the ids of the new segments
   * @throws dev.jgem.InvalidInputException if a segment cannot be {@link
   *     IndexContentRetriever#document stored}
   */
  public List<String> ingest(List<? extends Document> documents) throws IOException {
    Map<String, Integer> counts = new HashMap<>();
    List<String> ids = new ArrayList<>();
    try (Batch batch = index.batch()) {
      for (Document document : documents) {
        String source = sourceOf(document.metadata());
        if (counts.putIfAbsent(source, 0) == null) {
          deleteSegments(source, batch);
        }
        for (TextSegment segment : splitter.split(document)) {
          ids.add(source + "#" + counts.merge(source, 1, Integer::sum));
          TextSegment named =
              TextSegment.from(segment.text(), segment.metadata().copy().put(SOURCE, source));
          batch.add(
              IndexContentRetriever.document(ids.getLast(), named, encoder.apply(segment.text())));
        }
      }
      batch.commit();
    }
    return List.copyOf(ids);
  }

  /** Other documents may have the field by chance, but not with an id that is made of it. */
  private void deleteSegments(String source, Batch batch) throws IOException {
    for (String id : index.ids(Filter.equalTo(SOURCE, source), 0, Integer.MAX_VALUE)) {
      if (id.startsWith(source + "#")) {
        batch.delete(id);
      }
    }
  }

  private static String sourceOf(Metadata metadata) {
    Map<String, Object> fields = metadata.toMap();
    Object named = fields.getOrDefault(SOURCE, fields.get(Document.URL));
    if (named != null) {
      return named.toString();
    }
    Object file = fields.get(Document.FILE_NAME);
    Object folder = fields.get(Document.ABSOLUTE_DIRECTORY_PATH);
    // A name without its folder could be that of many files.
    return file != null && folder != null ? folder + "/" + file : UUID.randomUUID().toString();
  }
}
