package dev.jgem;

/** How a search finds the documents that it then scores exactly. */
public enum Strategy {
  /** The fastest method that jgem has for reaching the effort's recall. The default. */
  AUTO,
  /**
   * The GEM paper's cluster-guided beam search over the graph. An index that was built with {@link
   * GraphKind#NONE} refuses it.
   */
  GEM,
  /** A scan that computes an approximate score for every document. */
  SCAN
}
