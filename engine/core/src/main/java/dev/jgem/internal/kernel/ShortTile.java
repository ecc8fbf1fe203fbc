package dev.jgem.internal.kernel;

/** A tile of rows of bytes, widened to 16 bits for their products with a {@link ShortPanel}. */
public final class ShortTile {
  /** What one unit of each row stands for. */
  public final float[] steps = new float[RowBlock.TILE];

  /** What is added to each row's products. */
  public final float[] bias = new float[RowBlock.TILE];

  /** Each row's values, two to an int with the first in the low half, and zero past the last. */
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
