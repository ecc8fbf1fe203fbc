package dev.jgem;

/** How a search finds the documents that it then scores exactly. */
public enum Strategy {
  /** The fastest method that jgem has for reaching the effort's recall. The default. */
  AUTO,
  /**
   * The GEM paper's cluster-guided beam search over the graph. It starts from the documents that
   * the posting lists propose, and so keeps the effort's recall on any kind of query. A search that
   * sets {@linkplain SearchOptions.Builder#clustersPerToken t}, {@linkplain
   * SearchOptions.Builder#ef ef} or {@linkplain SearchOptions.Builder#rerank rerank} starts from
   * the clusters' entries instead, as the paper's does. An index whose graph is {@link
   * GraphKind#NONE} refuses it.
   */
  GEM,
  /** A scan that computes an approximate score for every document. */
  SCAN
}
