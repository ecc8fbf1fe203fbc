package dev.jgem;

/**
 * How a search trades latency for recall. Recall is the share of the true best k documents, as an
 * exact search finds them, that a search returns.
 */
public enum Effort {
  /** Aims at a recall of 0.90. */
  FAST,
  /** Aims at a recall of 0.95. */
  BALANCED,
  /** Aims at a recall of 0.99. */
  ACCURATE,
  /** Scores every document exactly, whatever the strategy. */
  EXACT
}
