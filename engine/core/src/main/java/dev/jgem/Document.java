package dev.jgem;

import dev.jgem.internal.validation.MetadataValidator;
import java.util.Map;
import java.util.Objects;

/**
 * A document to index. Immutable.
 *
 * @param id any text of 1 to {@value #MAX_ID_BYTES} bytes in UTF-8, unique within the index
 * @param vectors the document's token vectors
 * @param metadata fields to filter on and to return with hits. Each value is a {@code String}, a
 *     {@code Long}, a finite {@code Double}, a {@code Boolean} or a {@code List} of those.
 */
public record Document(String id, TokenVectors vectors, Map<String, Object> metadata) {
  /** The maximum length of an id, in bytes of UTF-8. */
  public static final int MAX_ID_BYTES = 4096;

  /**
   * Creates a document with an unmodifiable copy of the metadata. The copy widens smaller number
   * types to {@code Long} or {@code Double}, turns dates, times, UUIDs and enum constants into
   * strings and collections into lists, gives the entries of a nested map dotted names such as
   * {@code source.site}, and omits fields whose value is null. The id and the vectors are validated
   * later, when the document is added.
   *
   * @throws InvalidInputException if the name or the value of a field cannot be stored
   */
  public Document {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(vectors, "vectors");
    metadata = MetadataValidator.copy(id, Objects.requireNonNull(metadata, "metadata"));
  }

  /** Creates a document without metadata. */
  public Document(String id, TokenVectors vectors) {
    this(id, vectors, Map.of());
  }

  /**
   * Returns a document with the same id and vectors, and with {@code fields} as its only metadata.
   *
   * @throws InvalidInputException if the name or the value of a field cannot be stored
   */
  public Document withMetadata(Map<String, ?> fields) {
    return new Document(id, vectors, MetadataValidator.copy(id, fields));
  }
}
