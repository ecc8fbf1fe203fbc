package dev.jgem.internal.encoding;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;

/** Multiplies in 16-bit integers, which is quick, but moves a token by some percent of its norm. */
final class RoundedCellProducts implements CellProducts {
  private final CentroidCells cells;
  private final ShortRows rounded;
  private final ShortPanel panel;
  private final ByteRowBlock block;

  /** The caller keeps the batch's tokens in {@code rounded}. */
  RoundedCellProducts(CentroidCells cells, ShortRows rounded) {
    this.cells = cells;
    this.rounded = rounded;
    panel = new ShortPanel(cells.centres.dimensions());
    block = new ByteRowBlock(cells.centres.dimensions());
  }

  @Override
  public void scoreCentres(int[] tokens, int first, int lanes, float[] out) {
    panel.reset(lanes);
    for (int lane = 0; lane < lanes; lane++) {
      panel.set(lane, rounded, tokens[first + lane]);
    }
    for (int from = 0; from < cells.count(); from += block.capacity()) {
      int count = Math.min(block.capacity(), cells.count() - from);
      cells.centres.copyTo(from, count, block, 0);
      System.arraycopy(cells.centreBiases, from, block.bias, 0, count);
      Kernels.BEST.dots(panel, block, count, out, from);
    }
  }

  @Override
  public void compare(int cell, int[] tokens, int count, BestLanes best) {
    Kernels.BEST.raiseBest(cells.panel(cell), rounded, tokens, count, best);
  }
}
