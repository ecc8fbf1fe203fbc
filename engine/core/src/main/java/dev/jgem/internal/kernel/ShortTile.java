package dev.jgem.internal.kernel;

/**
 * One tile of byte rows, widened to 16 bits for dot products with a {@link ShortPanel}. Not
 * thread-safe.
 */
public final class ShortTile {
  /** For each row, the factor that converts its integer values back to floats. */
  public final float[] steps = new float[RowBlock.TILE];

  /** For each row, the bias that is added to its dot products. */
  public final float[] bias = new float[RowBlock.TILE];

  /**
   * The values of each row, packed two to an int with the first in the low half. A row of odd
   * length is padded with a zero.
   */
  final int[] pairs;

  /** Scratch for the kernel: the sums of one chunk. */
  final int[] sums = new int[RowBlock.TILE * FloatPanel.NARROW];

  final int dimensions;
  final int pairsPerRow;

  public ShortTile(int dimensions) {
    this.dimensions = dimensions;
    pairsPerRow = Math.ceilDiv(dimensions, 2);
    pairs = new int[RowBlock.TILE * pairsPerRow];
  }
}
