package dev.jgem.io.internal.items;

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
public record RawItem(
    String origin,
    @Nullable String id,
    @Nullable TokenVectors vectors,
    Map<String, Object> fields,
    @Nullable String problem) {

  public static RawItem of(String origin, float[] values, int dimensions) {
    return new RawItem(origin, null, TokenVectors.ofFlat(values, dimensions), Map.of(), null);
  }

  public static RawItem bad(String origin, String problem) {
    return new RawItem(origin, null, null, Map.of(), problem);
  }

  public RawItem named(@Nullable String name, Map<String, Object> metadata) {
    return new RawItem(origin, name, vectors, metadata, problem);
  }
}
