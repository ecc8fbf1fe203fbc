package dev.jgem.io;

import dev.jgem.Hit;
import dev.jgem.TokenMatch;
import dev.jgem.io.internal.IdEscapes;
import java.util.Arrays;
import java.util.List;

/**
 * A hit together with the text and the token matches to display for it.
 *
 * @param hit the search hit
 * @param text the document's text, or an empty string if there is none
 * @param matches one match for each query token, or an empty list if matches were not requested
 */
public record Explained(Hit hit, String text, List<Match> matches) {

  /**
   * The contribution of one query token to a hit's score.
   *
   * @param tokens the positions of the query token and of its best document token, and their score
   * @param queryText the text of the query token, or an empty string if it is unknown
   * @param documentText the text of the document token, or an empty string if it is unknown
   * @param start the char offset in the hit's text of the word that contains the document token
   * @param end the char offset just past that word, or {@code start} if there is nothing to
   *     highlight
   */
  public record Match(
      TokenMatch tokens, String queryText, String documentText, int start, int end) {
    /** Creates a match between vectors that have no text. */
    public Match(TokenMatch tokens) {
      this(tokens, "", "", 0, 0);
    }
  }

  /** Keeps an unmodifiable copy of the matches. */
  public Explained {
    matches = List.copyOf(matches);
  }

  /** Creates an instance with no text and no matches. */
  public Explained(Hit hit) {
    this(hit, "", List.of());
  }

  /**
   * Returns the text with each stretch of matched words enclosed by {@code open} and {@code close}.
   * Tabs and line breaks become spaces and other control characters are escaped, so the result is
   * safe to print.
   */
  public String highlighted(String open, String close) {
    boolean[] marked = new boolean[text.length() + 1];
    matches.forEach(match -> Arrays.fill(marked, match.start, match.end, true));
    StringBuilder out = new StringBuilder();
    for (int from = 0, to = 1; from < text.length(); to++) {
      if (to == text.length() || marked[to] != marked[from]) {
        String part = IdEscapes.printable(text.substring(from, to).replaceAll("\\s", " "));
        out.append(marked[from] ? open + part + close : part);
        from = to;
      }
    }
    return out.toString();
  }
}
