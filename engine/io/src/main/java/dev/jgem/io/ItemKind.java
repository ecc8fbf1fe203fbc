package dev.jgem.io;

/** What the items of a {@link VectorSource} are for, which sets their token limit. */
public enum ItemKind {
  /** To be indexed. */
  DOCUMENT("document"),
  /** To be searched for. */
  QUERY("query");

  private final String noun;

  ItemKind(String noun) {
    this.noun = noun;
  }

  /** Returns how messages name the item that has this id. */
  public String named(String id) {
    return noun + " \"" + id + "\"";
  }
}
