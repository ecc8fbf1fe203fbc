package dev.jgem.internal.operand;

/**
 * A row-major matrix of vectors on the heap. Each row has a bias that {@code Kernels.dots} adds to
 * the row's dot products. The arrays are padded to whole tiles, so that no kernel needs a loop for
 * leftover rows.
 */
public final class RowBlock {
  /** The number of rows in a tile, which is the most that a kernel processes at once. */
  public static final int TILE = 8;

  public final float[] values;
  public final float[] bias;
  public final int dimensions;

  public RowBlock(int capacity, int dimensions) {
    this.dimensions = dimensions;
    bias = new float[padded(capacity)];
    values = new float[Math.multiplyExact(bias.length, dimensions)];
  }

  /** Returns {@code rows} rounded up to whole tiles. */
  public static int padded(int rows) {
    return (rows + TILE - 1) & -TILE;
  }

  public int capacity() {
    return bias.length;
  }

  /**
   * Sets each bias to minus half the row's squared norm. The row with the highest biased dot
   * product is then the nearest row by Euclidean distance.
   */
  public void biasForNearest(int rows) {
    for (int row = 0; row < rows; row++) {
      bias[row] = -0.5f * squaredNorm(values, row * dimensions, dimensions);
    }
  }

  public static float squaredNorm(float[] values, int offset, int length) {
    float sum = 0;
    for (int i = offset; i < offset + length; i++) {
      sum += values[i] * values[i];
    }
    return sum;
  }
}
