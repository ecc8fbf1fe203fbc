package dev.jgem.internal.operand;

/**
 * For each row of a {@link ShortRows}, the best lane that {@code Kernels.raiseBest} has found in
 * any panel so far. Not thread-safe.
 */
public final class BestLanes {
  /** Each row's highest score. The caller starts it at negative infinity. */
  public final float[] scores;

  /** The label of the lane that gave each row's score. */
  public final int[] labels;

  /** Scratch: the numbers of one tile's rows. */
  public final int[] tile = new int[RowBlock.TILE];

  /** Scratch: for each chunk of the dimensions, a copy of the tile's rows. */
  public final int[][] chunks;

  /** Scratch: the 16-bit sums of one tile over one chunk of the dimensions. */
  public final int[] sums = new int[RowBlock.TILE * FloatPanel.NARROW];

  /** Scratch: the scores of one tile over the chunks so far. */
  public final float[] totals = new float[RowBlock.TILE * FloatPanel.NARROW];

  public BestLanes(int rows, int dimensions) {
    chunks =
        new int[Math.ceilDiv(dimensions, ShortRows.CHUNK)][RowBlock.TILE * ShortRows.CHUNK_PAIRS];
    scores = new float[rows];
    labels = new int[rows];
  }

  /** Records a score and its label, if the score is higher than the row's. */
  public void offer(int row, int label, float score) {
    if (score > scores[row]) {
      scores[row] = score;
      labels[row] = label;
    }
  }
}
