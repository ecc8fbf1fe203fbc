package dev.jgem.io.internal.items;

import dev.jgem.TokenVectors;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A document or query as a format reader found it, before validation.
 *
 * @param origin the file for error messages, with a line or row if the id may not locate the item
 * @param id the id, or null if the input gives none and the item's position is to be used
 * @param vectors the token vectors, or null for a bad item or for text, which is in {@code fields}
 * @param problem why the item cannot be used, or null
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

  public RawItem withVectors(TokenVectors replacement) {
    return new RawItem(origin, id, replacement, fields, problem);
  }

  /** Returns the item as a bad one. An earlier problem is kept, since it may cause this one. */
  public RawItem withProblem(String found) {
    return new RawItem(origin, id, null, fields, problem == null ? found : problem);
  }
}
