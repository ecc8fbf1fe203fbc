package dev.jgem.io.internal.items;

import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;

/** The number of tokens past which a reader refuses an item, without reading the rest of it. */
public final class TokenLimits {
  private TokenLimits() {}

  /** Returns the most tokens that an item of this kind may have, not counting padding. */
  public static int of(ItemKind kind) {
    return switch (kind) {
      case DOCUMENT -> TokenVectors.MAX_DOCUMENT_TOKENS;
      case QUERY -> TokenVectors.MAX_QUERY_TOKENS;
    };
  }

  /** Returns the end of the message that refuses an item with too many tokens. */
  public static String exceeded(ItemKind kind) {
    return "has more than " + of(kind) + " tokens, which is the limit";
  }
}
