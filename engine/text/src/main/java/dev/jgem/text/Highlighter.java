package dev.jgem.text;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.TokenMatch;
import dev.jgem.io.Explained;
import dev.jgem.io.Text;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the words behind a hit's score, in an index whose documents have their text as metadata.
 */
public final class Highlighter {
  private Highlighter() {}

  /**
   * Returns the hit with its text and, for each query token, the token that it matched. It encodes
   * the document again. Where the index has pooled its tokens, a match is shown at the token that
   * is most like the pooled one.
   */
  public static Explained explain(Index index, TextEncoder encoder, EncodedText query, Hit hit) {
    Document stored = index.get(hit.id()).orElse(null);
    if (stored == null) {
      return new Explained(hit);
    }
    String text = new Text(hit.id(), stored.metadata()).content();
    List<TokenMatch> matches = index.explain(query.vectors(), hit.id());
    if (text.isEmpty()) {
      return new Explained(
          hit,
          text,
          matches.stream()
              .map(
                  match ->
                      new Explained.Match(
                          match, query.tokens().get(match.queryToken()).text(), "", 0, 0))
              .toList());
    }
    EncodedText document = encoder.encodeDocument(text);
    float[][] rows = stored.vectors().toArray();
    float[][] originals = document.vectors().toArray();
    List<Explained.Match> shown = new ArrayList<>();
    for (TokenMatch match : matches) {
      int original =
          rows.length == originals.length
              ? match.documentToken()
              : nearest(rows[match.documentToken()], originals);
      shown.add(
          match(
              match,
              query.tokens().get(match.queryToken()),
              document.tokens().get(original),
              text));
    }
    return new Explained(hit, text, shown);
  }

  /** Only a word that a word matched is highlighted. */
  private static Explained.Match match(
      TokenMatch match, TextToken asked, TextToken found, String text) {
    if (!isWord(asked) || !isWord(found)) {
      return new Explained.Match(match, asked.text(), found.text(), 0, 0);
    }
    int start = found.end() - found.text().stripLeading().length();
    int end = found.end();
    while (start > 0 && start < end && joins(text, start)) {
      start--;
    }
    while (end < text.length() && joins(text, end)) {
      end++;
    }
    return new Explained.Match(match, asked.text(), found.text(), start, end);
  }

  private static boolean isWord(TextToken token) {
    return !token.isMarker() && token.text().codePoints().anyMatch(Character::isLetterOrDigit);
  }

  /** Whether the chars on both sides of a position are of one word. */
  private static boolean joins(String text, int position) {
    return isInWord(text.charAt(position - 1)) && isInWord(text.charAt(position));
  }

  private static boolean isInWord(char c) {
    return Character.isLetterOrDigit(c) && !Character.isIdeographic(c);
  }

  /** The candidates have unit length. */
  private static int nearest(float[] row, float[][] candidates) {
    int nearest = 0;
    double best = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < candidates.length; i++) {
      double dot = 0;
      for (int d = 0; d < row.length; d++) {
        dot += (double) row[d] * candidates[i][d];
      }
      if (dot > best) {
        best = dot;
        nearest = i;
      }
    }
    return nearest;
  }
}
