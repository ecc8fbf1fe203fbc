package dev.jgem.io;

import dev.jgem.TokenVectors;

/** What the items of a {@link VectorSource} are for, which sets their token limit. */
public enum ItemKind {
  /** To be indexed. */
  DOCUMENT("document", TokenVectors.MAX_DOCUMENT_TOKENS),
  /** To be searched for. */
  QUERY("query", TokenVectors.MAX_QUERY_TOKENS);

  final int maxTokens;
  private final String noun;

  ItemKind(String noun, int maxTokens) {
    this.noun = noun;
    this.maxTokens = maxTokens;
  }

  String tooLong() {
    return "has more than " + maxTokens + " tokens, which is the limit";
  }

  /** Returns how messages name the item that has this id. */
  public String named(String id) {
    return noun + " \"" + id + "\"";
  }
}
