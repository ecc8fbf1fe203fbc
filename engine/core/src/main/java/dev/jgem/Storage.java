package dev.jgem;

/** How an index stores token vectors. A hit's score is the exact MaxSim of the stored vectors. */
public enum Storage {
  /**
   * Half precision. Unless the metric is cosine, the largest magnitude in each token must be from
   * 2<sup>-14</sup> to 65,504.
   */
  F16,
  /** Single precision. */
  F32,
  /**
   * Each vector is quantised to its nearest centroid and a residual of two bits for each dimension.
   * Vectors are stored as {@link #F16} while the index is too small to train, and those of added
   * documents until the next retraining. The limits of {@code F16} on values therefore apply.
   */
  COMPACT
}
