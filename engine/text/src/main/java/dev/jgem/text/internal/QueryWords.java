package dev.jgem.text.internal;

import dev.jgem.text.EncodedText;
import dev.jgem.text.TextEncoder;

/** Recognises the queries whose hits would be arbitrary. */
public final class QueryWords {
  private QueryWords() {}

  /** Returns whether a query has words, and the model's vocabulary lacks all of them. */
  public static boolean areUnreadable(String query, EncodedText encoded, TextEncoder model) {
    return encoded.tokens().stream()
            .noneMatch(
                token ->
                    !token.isMarker()
                        && token.text().codePoints().anyMatch(Character::isLetterOrDigit))
        && !model.unknownWords(query).isEmpty();
  }
}
