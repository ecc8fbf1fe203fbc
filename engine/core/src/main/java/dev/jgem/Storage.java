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
  COMPACT,
  /**
   * A signed byte for each value, and a scale for each token that preserves the token's length.
   * Values are rounded to steps of about 1/127 of the largest magnitude in their token, so tokens
   * with one dominant dimension or a large common offset lose the most. Adding the vectors that
   * {@link Index#get} returned stores the same vectors again. Unless the metric is cosine, the
   * largest magnitude in each token must be at least 10<sup>-30</sup>.
   */
  I8
}
