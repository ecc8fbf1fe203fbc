package dev.jgem.internal.syntax;

import dev.jgem.InvalidInputException;
import dev.jgem.internal.validation.InputErrors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the words, symbols and literals of a filter expression from left to right, skipping the
 * whitespace between them. A method consumes a token only if the token is of the expected kind.
 */
final class FilterScanner {
  private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.-]*+");
  private static final Pattern NUMBER =
      Pattern.compile(
          "[-+]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?+(?![\\p{L}\\p{N}_.:/-])");
  private static final int SHOWN_CHARS = 20;

  private final String text;
  private int position;

  FilterScanner(String text) {
    this.text = text;
  }

  boolean atEnd() {
    skipSpace();
    return position == text.length();
  }

  /** Consumes an operator or a punctuation mark if it comes next, and returns whether it did. */
  boolean symbol(String symbol) {
    skipSpace();
    boolean found = text.startsWith(symbol, position);
    position += found ? symbol.length() : 0;
    return found;
  }

  /** Consumes a whole word, ignoring case, if it comes next, and returns whether it did. */
  boolean keyword(String keyword) {
    String word = peek(WORD);
    boolean found = keyword.equalsIgnoreCase(word);
    position += found ? keyword.length() : 0;
    return found;
  }

  @Nullable String word() {
    return take(WORD);
  }

  @Nullable String number() {
    return take(NUMBER);
  }

  /**
   * Consumes quoted text and returns its content, or returns null if the next character is not one
   * of {@code quotes}. Inside the text, a doubled quote stands for one quote.
   */
  @Nullable String quoted(String quotes) {
    if (atEnd() || quotes.indexOf(text.charAt(position)) < 0) {
      return null;
    }
    String quote = text.substring(position, position + 1);
    int end = text.indexOf(quote, position + 1);
    while (end >= 0 && text.startsWith(quote, end + 1)) {
      end = text.indexOf(quote, end + 2);
    }
    if (end < 0) {
      throw expected("a closing " + quote + " for the text that starts");
    }
    String content = text.substring(position + 1, end).replace(quote + quote, quote);
    position = end + 1;
    return content;
  }

  /** Creates the error for a missing token, with the current position in the expression. */
  InvalidInputException expected(String what) {
    String where =
        atEnd()
            ? "at its end"
            : "at character "
                + (text.codePointCount(0, position) + 1)
                + ": "
                + InputErrors.quote(
                    text.substring(position, Math.min(text.length(), position + SHOWN_CHARS)));
    return new InvalidInputException("filter: expected " + what + " " + where);
  }

  private @Nullable String take(Pattern pattern) {
    String found = peek(pattern);
    position += found == null ? 0 : found.length();
    return found;
  }

  private @Nullable String peek(Pattern pattern) {
    skipSpace();
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    return matcher.lookingAt() ? matcher.group() : null;
  }

  private void skipSpace() {
    while (position < text.length()
        && (Character.isWhitespace(text.charAt(position))
            || Character.isSpaceChar(text.charAt(position)))) {
      position++;
    }
  }
}
