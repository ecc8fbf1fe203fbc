package dev.jgem;

import dev.jgem.internal.validation.MetadataValidator;
import java.util.Map;
import java.util.Objects;

/**
 * A document to index.
 *
 * @param id any text of 1 to {@value #MAX_ID_BYTES} bytes in UTF-8, unique within the index
 * @param vectors its token vectors
 * @param metadata fields to filter on and to return with hits. Each value is a {@code String}, a
 *     {@code Long}, a finite {@code Double}, a {@code Boolean} or a {@code List} of strings.
 */
public record Document(String id, TokenVectors vectors, Map<String, Object> metadata) {
  /** The longest id, in bytes of UTF-8. */
  public static final int MAX_ID_BYTES = 4096;

  /**
   * Keeps an unmodifiable copy of the metadata, with other numbers widened to {@code Long} or
   * {@code Double}, other collections as lists, and no field whose value is null.
   *
   * @throws InvalidInputException if a name or a value cannot be stored
   */
  public Document {
    Objects.requireNonNull(id, "id");
    Objects.requireNonNull(vectors, "vectors");
    metadata = MetadataValidator.copy(id, Objects.requireNonNull(metadata, "metadata"));
  }

  /** A document without metadata. */
  public Document(String id, TokenVectors vectors) {
    this(id, vectors, Map.of());
  }

  /** Returns this document with other metadata. */
  public Document withMetadata(Map<String, ?> fields) {
    return new Document(id, vectors, MetadataValidator.copy(id, fields));
  }
}
