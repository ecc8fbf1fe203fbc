package dev.jgem.io.internal.trec;

import dev.jgem.io.internal.IdEscapes;
import dev.jgem.io.internal.text.FieldSeparator;
import dev.jgem.io.internal.text.TextLines;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Escapes and unescapes ids in TREC lines, in the notation of {@link IdEscapes}, which leaves
 * ordinary ids unchanged. Percent-encoding would change every URL that contains a {@code %}, and
 * other tools would then fail to match those URLs to their judgments.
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
