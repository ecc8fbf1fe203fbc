package dev.jgem.internal.validation;

import dev.jgem.InvalidInputException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Words the errors that refuse a document or a query. */
public final class InputErrors {
  private static final int QUOTED_ID_CHARS = 100;

  private InputErrors() {}

  /** The refusal of the document with this id, or of a query if it is null. */
  public static InvalidInputException refusal(@Nullable String id, String problem) {
    return new InvalidInputException(
        (id == null ? "query" : "document " + quote(id)) + ": " + problem);
  }

  /** Short, and without characters that a terminal or a log would act on. */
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
