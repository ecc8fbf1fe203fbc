package dev.jgem.internal.graph;

/**
 * How to build the graph. The last two are false only to measure what they are worth.
 *
 * @param m the paper's M
 * @param efConstruction the width of the search for a document's neighbours, shared by its clusters
 * @param emd whether links are chosen by qEMD, rather than qCH
 * @param bridgeRule whether a document keeps a link into each of its clusters
 */
public record GraphSettings(int m, int efConstruction, boolean emd, boolean bridgeRule) {
  /** The paper's. */
  public static final int DEFAULT_EF = 80;

  private static final double CANDIDATES_PER_NEIGHBOUR = 1.3;

  /** A walk costs about as much as a scan of this many members for each unit of its width. */
  private static final int SCANNED_PER_EF = 400;

  /**
   * The paper's f, for a document in {@code r} clusters. It is more than an even share of M, since
   * the clusters often offer the same documents.
   */
  int neighbours(int r) {
    return Math.min(m, Math.ceilDiv(m, r) + 1);
  }

  /** The documents that each of {@code r} clusters offers to qEMD. */
  int candidates(int r) {
    return Math.min(efConstruction, (int) Math.ceil(CANDIDATES_PER_NEIGHBOUR * neighbours(r)));
  }

  /** The width of the walk in each of {@code r} clusters. */
  int beam(int r) {
    return Math.min(efConstruction, Math.max(Math.ceilDiv(efConstruction, r), 2 * candidates(r)));
  }

  /** The members of each cluster that a build scans. Later ones walk. */
  int scanned() {
    return SCANNED_PER_EF * efConstruction;
  }
}
