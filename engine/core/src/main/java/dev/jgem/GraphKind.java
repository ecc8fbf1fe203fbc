package dev.jgem;

/**
 * Which proximity graph an index has. Only {@link Strategy#GEM} reads the graph, so the choice does
 * not change the hits or the speed of other searches.
 *
 * @see IndexOptions.Builder#graph
 * @see Index#compact(GraphKind)
 */
public enum GraphKind {
  /** No graph. Builds and adds are quickest, and {@link Strategy#GEM} is refused. */
  NONE,
  /**
   * The documents' mean vectors choose a few candidates for each link, and the GEM paper's distance
   * (qEMD) chooses among those. The default.
   */
  FAST,
  /**
   * The GEM paper's own construction, in which qEMD steers every step. It takes many times as long
   * to build as {@link #FAST}.
   */
  PAPER
}
