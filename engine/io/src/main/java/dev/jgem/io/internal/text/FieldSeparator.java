package dev.jgem.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The ways to split a line into fields, in the order in which they are tried. */
public enum FieldSeparator {
  // Tabs come first, because ids between tabs may hold spaces.
  TAB('\t'),
  SPACES(' '),
  COMMA(','),
  SEMICOLON(';');

  private static final Pattern BLANKS = Pattern.compile("\\h+");

  /** Matches the start of a line like "q1, d1, 2", whose commas are not part of the ids. */
  private static final Pattern SPACED_CSV = Pattern.compile("(\\H++(?<=[,;])\\h++){2}");

  private final char mark;

  FieldSeparator(char mark) {
    this.mark = mark;
  }

  /** Splits a line into trimmed fields. Quotes are kept, and trailing empty fields are dropped. */
  public List<String> split(String line) {
    if (this == SPACES) {
      return SPACED_CSV.matcher(line).lookingAt() ? List.of() : List.of(BLANKS.split(line, -1));
    }
    List<String> fields = new ArrayList<>();
    for (int start = 0; start < line.length(); ) {
      int end = line.indexOf(mark, afterQuotes(line, start));
      end = end < 0 ? line.length() : end;
      fields.add(TextLines.trim(line.substring(start, end)));
      start = end + 1;
    }
    while (!fields.isEmpty() && fields.getLast().isEmpty()) {
      fields.removeLast();
    }
    return fields;
  }

  /**
   * Undoes CSV quoting. Quotes that were not needed are taken to be part of the id, unless {@code
   * always} says that the writer quoted everything.
   */
  public String unquote(String field, boolean always) {
    if (!isQuoted(field)) {
      return field;
    }
    String inner = field.substring(1, field.length() - 1);
    boolean needed = this != SPACES && (inner.contains("\"") || inner.indexOf(mark) >= 0);
    return always || needed ? inner.replace("\"\"", "\"") : field;
  }

  public static boolean isQuoted(String field) {
    return !field.isEmpty() && afterQuotes(field, 0) == field.length();
  }

  /**
   * Returns the index just past the quoted text that begins at {@code start}, or {@code start} if
   * no quoted text begins there.
   */
  private static int afterQuotes(String text, int start) {
    if (text.charAt(start) != '"') {
      return start;
    }
    int quote = text.indexOf('"', start + 1);
    while (quote >= 0 && text.startsWith("\"\"", quote)) {
      quote = text.indexOf('"', quote + 2);
    }
    return quote < 0 ? start : quote + 1;
  }
}
