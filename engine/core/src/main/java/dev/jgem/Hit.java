package dev.jgem;

import java.util.Map;

/**
 * A document that a search found.
 *
 * @param id the id that it was added with
 * @param score the exact MaxSim of the query and its stored vectors; higher is better
 * @param metadata its fields if {@link SearchOptions.Builder#includeMetadata} asked, or else empty
 */
public record Hit(String id, float score, Map<String, Object> metadata) {
  /** A hit without metadata. */
  public Hit(String id, float score) {
    this(id, score, Map.of());
  }
}
