package dev.jgem.internal.graph;

import dev.jgem.layout.GraphCode;

/**
 * The settings for building the graph. {@code emd} and {@code bridgeRule} are false only in
 * ablation benchmarks.
 *
 * @param kind whether mean vectors choose the candidates for links, or qEMD alone does
 * @param m the paper's M, which is the number of neighbours that a document chooses
 * @param efConstruction the beam width of the search for a document's neighbours. The fast graph
 *     divides it among the document's clusters.
 * @param emd whether links are chosen by qEMD, rather than qCH
 * @param bridgeRule whether a document keeps a link into each of its clusters
 */
public record GraphSettings(
    GraphCode kind, int m, int efConstruction, boolean emd, boolean bridgeRule) {
  /** The paper's value of {@code efConstruction}. */
  public static final int DEFAULT_EF = 80;

  private static final double CANDIDATES_PER_NEIGHBOUR = 1.3;
  private static final double COMPARISONS_PER_NEIGHBOUR = 1.5;

  /** A graph walk costs about as much as scanning this many members for each unit of beam width. */
  private static final int SCANNED_PER_EF = 400;

  public static GraphSettings of(GraphCode kind, int m, int efConstruction) {
    return new GraphSettings(kind, m, efConstruction, true, true);
  }

  /**
   * Returns the paper's f: the number of neighbours to find in each cluster, for a document in
   * {@code r} clusters. The number exceeds M / r, because different clusters often yield the same
   * neighbours.
   */
  int neighbours(int r) {
    return Math.min(m, Math.ceilDiv(m, r) + 1);
  }

  /**
   * Returns the number of candidates compared by qEMD in each of a document's {@code r} clusters.
   */
  int candidates(int r) {
    return Math.min(efConstruction, (int) Math.ceil(CANDIDATES_PER_NEIGHBOUR * neighbours(r)));
  }

  /**
   * Returns the number of candidates that one document compares by qEMD in all its clusters. The
   * limit matters in a large corpus, whose clusters seldom offer the same candidates.
   */
  int comparisons() {
    return (int) Math.ceil(COMPARISONS_PER_NEIGHBOUR * m);
  }

  /** Returns the beam width of the walk in each of a document's {@code r} clusters. */
  int beam(int r) {
    return Math.min(efConstruction, Math.max(Math.ceilDiv(efConstruction, r), 2 * candidates(r)));
  }

  /**
   * Returns how many members of each cluster get their candidates from a {@link MemberScan} during
   * a build. Later members get theirs from a graph walk.
   */
  int scanned() {
    return SCANNED_PER_EF * efConstruction;
  }
}
