package dev.jgem.internal.encoding;

import dev.jgem.internal.operand.BestLanes;

/**
 * Scores the tokens of a {@link CentroidAssigner}'s batch against {@link CentroidCells}. Tokens are
 * named by their positions in the batch. One thread at a time may use an instance.
 */
sealed interface CellProducts permits RoundedCellProducts, FloatCellProducts {
  /**
   * Fills a score matrix with a row for each cell's centre, and a lane for each of up to 32 tokens
   * from {@code tokens[first]} on.
   */
  void scoreCentres(int[] tokens, int first, int lanes, float[] out);

  /** Offers the centroids of a cell to the first {@code count} of the tokens. */
  void compare(int cell, int[] tokens, int count, BestLanes best);
}
