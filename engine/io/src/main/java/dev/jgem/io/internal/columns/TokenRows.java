package dev.jgem.io.internal.columns;

import dev.jgem.TokenVectors;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Checks the shape of one row's list of token vectors, before its values are copied. */
public final class TokenRows {
  public static final String HAS_NULL = "has a null among its numbers";

  private TokenRows() {}

  /**
   * Returns what is wrong with the tokens' lengths, or null if they are all the same and valid.
   *
   * @param length gives the number of values in a token, counted from 0
   */
  public static @Nullable String problem(int tokens, IntUnaryOperator length) {
    if (tokens == 0) {
      return "is empty: it has no tokens";
    }
    int dimensions = length.applyAsInt(0);
    for (int token = 0; token < tokens; token++) {
      int found = length.applyAsInt(token);
      if (found != dimensions || found < 1 || found > TokenVectors.MAX_DIMENSIONS) {
        return "has "
            + found
            + " dimensions in token "
            + token
            + (token == 0 ? "" : ", and " + dimensions + " in token 0");
      }
    }
    return null;
  }
}
