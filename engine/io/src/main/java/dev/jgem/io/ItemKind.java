package dev.jgem.io;

/** Whether the items of an input are documents or queries. The kind sets their token limit. */
public enum ItemKind {
  /** Documents, which are to be indexed. */
  DOCUMENT("document"),
  /** Queries, which are to be searched for. */
  QUERY("query");

  private final String noun;

  ItemKind(String noun) {
    this.noun = noun;
  }

  /** Returns the phrase for an item in error messages, such as {@code query "q1"}. */
  public String named(String id) {
    return noun + " \"" + id + "\"";
  }
}
