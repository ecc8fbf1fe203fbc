package dev.jgem.io.internal.trec;

import dev.jgem.io.internal.IdEscapes;
import dev.jgem.io.internal.text.FieldSeparator;
import dev.jgem.io.internal.text.TextLines;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Ids as fields of a TREC line, with {@link IdEscapes}. Percent-encoding would have to change every
 * URL that holds a {@code %}, and other tools could then no longer match it to their judgments.
 * This form leaves ordinary ids as they are.
 */
final class TrecIds {
  private static final Pattern ESCAPE = Pattern.compile("\\\\u(\\p{XDigit}{4})");

  private TrecIds() {}

  static String toField(String id) {
    return IdEscapes.escape(
        id,
        at -> {
          char c = id.charAt(at);
          return IdEscapes.isControl(c)
              || TextLines.isBlank(c)
              || (at == 0 && (c == '#' || FieldSeparator.isQuoted(id)))
              || (c == '\\' && ESCAPE.matcher(id).region(at, id.length()).lookingAt());
        });
  }

  static String fromField(String field) {
    if (field.indexOf('\\') < 0) {
      return field;
    }
    return ESCAPE
        .matcher(field)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(match.group(1)))));
  }
}
