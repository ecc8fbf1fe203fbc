package dev.jgem.io;

import dev.jgem.Hit;
import dev.jgem.TokenMatch;
import dev.jgem.io.internal.IdEscapes;
import java.util.Arrays;
import java.util.List;

/**
 * A hit with what is shown beside it.
 *
 * @param text its words, or empty
 * @param matches one for each query token, or none if they were not asked for
 */
public record Explained(Hit hit, String text, List<Match> matches) {

  /**
   * What one query token added to a score.
   *
   * @param queryText that token's text, or empty for vectors
   * @param documentText the text of the token that it matched, or empty
   * @param start where the word that holds that token starts in the hit's text, in chars
   * @param end where it ends; the same as its start if nothing is to be highlighted
   */
  public record Match(
      TokenMatch tokens, String queryText, String documentText, int start, int end) {
    /** A match between vectors that have no text. */
    public Match(TokenMatch tokens) {
      this(tokens, "", "", 0, 0);
    }
  }

  /** Keeps an unmodifiable copy of the matches. */
  public Explained {
    matches = List.copyOf(matches);
  }

  /** A hit alone. */
  public Explained(Hit hit) {
    this(hit, "", List.of());
  }

  /** Returns its text made safe to print, with each run of matched words between two marks. */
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
