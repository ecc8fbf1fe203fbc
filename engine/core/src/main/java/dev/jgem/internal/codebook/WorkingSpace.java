package dev.jgem.internal.codebook;

import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;

/**
 * The coordinate system of the codebook, in which a vector x is represented as (x - mean) / scale.
 * Real models put their vectors in a narrow cone, and input for the dot product or L2 can have any
 * scale. In working space, the tokens of any corpus have a mean of 0 and norms near 1. Instances
 * are immutable.
 */
public final class WorkingSpace {
  /**
   * A vector in working space is oversized if its squared norm exceeds this, which makes it three
   * times as long as a typical token. Under the dot product, it can decide any query's ranking.
   */
  public static final float OVERSIZED_SQUARED_NORM = 9;

  private final float[] mean;
  private final float scale;

  public WorkingSpace(float[] mean, float scale) {
    this.mean = mean;
    this.scale = scale;
  }

  public float mean(int dimension) {
    return mean[dimension];
  }

  public float scale() {
    return scale;
  }

  /** Returns what a kernel needs to decode residuals, and to leave this space. */
  ResidualDecoding decoding(RowBlock[] codewords) {
    return new ResidualDecoding(codewords, mean, scale);
  }

  /** Converts the first {@code count} rows to working space, in place. */
  public void convertInPlace(float[] rows, int count) {
    convertInPlace(rows, 0, count);
  }

  /** Converts {@code count} rows, starting at row {@code first}, to working space in place. */
  public void convertInPlace(float[] rows, int first, int count) {
    float inverse = 1 / scale;
    for (int row = first; row < first + count; row++) {
      int at = row * mean.length;
      for (int d = 0; d < mean.length; d++) {
        rows[at + d] = (rows[at + d] - mean[d]) * inverse;
      }
    }
  }
}
