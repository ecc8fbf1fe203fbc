package dev.jgem.internal.syntax;

import dev.jgem.InvalidInputException;
import dev.jgem.internal.validation.InputErrors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes the words, signs and values of a filter from its start, with any space between them. */
final class FilterScanner {
  private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.-]*+");
  private static final Pattern NUMBER =
      Pattern.compile(
          "[-+]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?+(?![\\p{L}\\p{N}_.:/-])");
  private static final int SHOWN_CHARS = 20;

  private final String text;
  private int at;

  FilterScanner(String text) {
    this.text = text;
  }

  boolean atEnd() {
    skipSpace();
    return at == text.length();
  }

  /** Takes a sign, if it comes next. */
  boolean sign(String sign) {
    skipSpace();
    boolean found = text.startsWith(sign, at);
    at += found ? sign.length() : 0;
    return found;
  }

  /** Takes a whole word in any case, if it comes next. */
  boolean keyword(String keyword) {
    String word = peek(WORD);
    boolean found = keyword.equalsIgnoreCase(word);
    at += found ? keyword.length() : 0;
    return found;
  }

  @Nullable String word() {
    return take(WORD);
  }

  @Nullable String number() {
    return take(NUMBER);
  }

  /** Takes text in one of some quotes, in which a doubled quote stands for itself. */
  @Nullable String quoted(String quotes) {
    if (atEnd() || quotes.indexOf(text.charAt(at)) < 0) {
      return null;
    }
    String quote = text.substring(at, at + 1);
    int end = text.indexOf(quote, at + 1);
    while (end >= 0 && text.startsWith(quote, end + 1)) {
      end = text.indexOf(quote, end + 2);
    }
    if (end < 0) {
      throw expected("a closing " + quote + " for the text that starts");
    }
    String content = text.substring(at + 1, end).replace(quote + quote, quote);
    at = end + 1;
    return content;
  }

  InvalidInputException expected(String what) {
    String where =
        atEnd()
            ? "at its end"
            : "at character "
                + (text.codePointCount(0, at) + 1)
                + ": "
                + InputErrors.quote(text.substring(at, Math.min(text.length(), at + SHOWN_CHARS)));
    return new InvalidInputException("filter: expected " + what + " " + where);
  }

  private @Nullable String take(Pattern pattern) {
    String found = peek(pattern);
    at += found == null ? 0 : found.length();
    return found;
  }

  private @Nullable String peek(Pattern pattern) {
    skipSpace();
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    return matcher.lookingAt() ? matcher.group() : null;
  }

  private void skipSpace() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
  }
}
