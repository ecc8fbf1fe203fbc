package dev.jgem;

import java.util.Map;

/**
 * A document that a search found.
 *
 * @param id the document's id
 * @param score the exact MaxSim of the query and the document's stored vectors; higher is better
 * @param metadata the document's fields if the search set {@link
 *     SearchOptions.Builder#includeMetadata includeMetadata}, and otherwise an empty map
 */
public record Hit(String id, float score, Map<String, Object> metadata) {
  /** Creates a hit without metadata. */
  public Hit(String id, float score) {
    this(id, score, Map.of());
  }
}
