package dev.jgem.internal.validation;

import dev.jgem.InvalidInputException;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Creates the exceptions for invalid documents and queries, and quotes input for messages. */
public final class InputErrors {
  private static final int QUOTED_ID_CHARS = 100;

  private InputErrors() {}

  /** Returns the refusal of a graph search in an index or a shard without a graph. */
  public static InvalidInputException noGraph(Path folder) {
    return new InvalidInputException(
        folder
            + " has no graph, which the strategy gem needs; search with auto, or add the graph"
            + " with `jgem compact --graph fast` or Index.compact(GraphKind.FAST)");
  }

  /** Returns an exception that names the document with this id, or the query if the id is null. */
  public static InvalidInputException refusal(@Nullable String id, String problem) {
    return new InvalidInputException(
        (id == null ? "query" : "document " + quote(id)) + ": " + problem);
  }

  /** Restates the {@link #refusal} of a query, with the query's position in a list. */
  public static InvalidInputException atPosition(int position, InvalidInputException refusal) {
    return new InvalidInputException(
        String.valueOf(refusal.getMessage())
            .replaceFirst("^query", "query at position " + position),
        refusal);
  }

  /**
   * Quotes a user's text for a message. Long text is truncated, and control characters are escaped
   * so that they cannot affect a terminal or a log.
   */
  public static String quote(String id) {
    StringBuilder quoted = new StringBuilder("\"");
    id.codePoints()
        .limit(QUOTED_ID_CHARS)
        .forEach(
            c -> {
              if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
                quoted.append(String.format(Locale.ROOT, "\\u%04x", c));
              } else {
                quoted.appendCodePoint(c);
              }
            });
    boolean cut = id.codePointCount(0, id.length()) > QUOTED_ID_CHARS;
    return quoted.append(cut ? "...\"" : "\"").toString();
  }
}
