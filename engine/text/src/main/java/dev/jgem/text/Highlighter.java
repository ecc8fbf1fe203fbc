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
 * Finds the words that produced a hit's score, in an index that stores each document's text as
 * metadata. Any thread may call this class.
 */
public final class Highlighter {
  private Highlighter() {}

  /**
   * Returns the hit with its text and, for each query token, the document token that it matched.
   * The document is encoded again to locate its tokens. If the index holds pooled tokens, each
   * match is shown at the original token most similar to the pooled one. If the document has been
   * deleted, the result has no text and no matches.
   *
   * @throws dev.jgem.InvalidInputException if the model fails on the document's text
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

  /**
   * Creates a match, which highlights a whole word only if both tokens are words rather than
   * markers or punctuation.
   */
  private static Explained.Match match(
      TokenMatch match, TextToken queryToken, TextToken documentToken, String text) {
    if (!isWord(queryToken) || !isWord(documentToken)) {
      return new Explained.Match(match, queryToken.text(), documentToken.text(), 0, 0);
    }
    int start = documentToken.end() - documentToken.text().stripLeading().length();
    int end = documentToken.end();
    while (start > 0 && start < end && isInsideWord(text, start)) {
      start--;
    }
    while (end < text.length() && isInsideWord(text, end)) {
      end++;
    }
    return new Explained.Match(match, queryToken.text(), documentToken.text(), start, end);
  }

  private static boolean isWord(TextToken token) {
    return !token.isMarker() && token.text().codePoints().anyMatch(Character::isLetterOrDigit);
  }

  /** Returns whether the chars on both sides of a position belong to the same word. */
  private static boolean isInsideWord(String text, int position) {
    return isWordChar(text.charAt(position - 1)) && isWordChar(text.charAt(position));
  }

  private static boolean isWordChar(char c) {
    return Character.isLetterOrDigit(c) && !Character.isIdeographic(c);
  }

  /**
   * Returns the index of the candidate nearest to {@code row}. All candidates have unit length, so
   * the dot product ranks them.
   */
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
