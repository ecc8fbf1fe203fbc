package dev.jgem.io;

import dev.jgem.TokenVectors;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A document or query as a reader found it.
 *
 * @param origin the file, and the place in it if the id may not tell
 * @param id null if the input has none, so that its position is its id
 * @param vectors null for text, which is among the fields
 * @param problem why it cannot be used, or null
 */
record Item(
    String origin,
    @Nullable String id,
    @Nullable TokenVectors vectors,
    Map<String, Object> fields,
    @Nullable String problem) {

  static Item of(String origin, float[] values, int dimensions) {
    return new Item(origin, null, TokenVectors.ofFlat(values, dimensions), Map.of(), null);
  }

  static Item bad(String origin, String problem) {
    return new Item(origin, null, null, Map.of(), problem);
  }

  Item named(@Nullable String name, Map<String, Object> metadata) {
    return new Item(origin, name, vectors, metadata, problem);
  }
}
