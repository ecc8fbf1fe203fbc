package dev.jgem;

/** How token vectors are kept. Scores are always the exact MaxSim of what is kept. */
public enum Storage {
  /** Half precision. Values must lie within ±65,504 unless the metric is cosine. */
  F16,
  /** Single precision. */
  F32,
  /**
   * A centroid and two bits a dimension, in place of the vector. Takes the same values as {@link
   * #F16}, which it uses while the index is too small to train, and for added documents until the
   * next retraining.
   */
  COMPACT
}
