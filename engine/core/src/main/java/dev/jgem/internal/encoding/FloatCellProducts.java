package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;

/** Multiplies in floats, for the tokens that {@link RoundedCellProducts} would move too far. */
final class FloatCellProducts implements CellProducts {
  private static final int BLOCK_ROWS = 64;

  private final CentroidCells cells;
  private final Codebook.Centres centroids;
  private final float[] rows;
  private final FloatPanel panel;
  private final RowBlock block;
  private final float[] scores = new float[BLOCK_ROWS * FloatPanel.WIDE];
  private final float[] laneBest = new float[FloatPanel.WIDE];
  private final int[] laneRow = new int[FloatPanel.WIDE];

  /** The caller keeps the batch's tokens in {@code rows}. */
  FloatCellProducts(CentroidCells cells, Codebook.Centres centroids, float[] rows) {
    this.cells = cells;
    this.centroids = centroids;
    this.rows = rows;
    panel = new FloatPanel(cells.centres.dimensions());
    block = new RowBlock(BLOCK_ROWS, cells.centres.dimensions());
  }

  @Override
  public void scoreCentres(int[] tokens, int first, int lanes, float[] out) {
    load(tokens, first, lanes);
    for (int from = 0; from < cells.count(); from += BLOCK_ROWS) {
      int count = Math.min(BLOCK_ROWS, cells.count() - from);
      cells.centres.read(from, count, block.values, 0);
      System.arraycopy(cells.centreBiases, from, block.bias, 0, count);
      Kernels.BEST.dots(panel, block, count, out, from * panel.width(), panel.width());
    }
  }

  @Override
  public void compare(int cell, int[] tokens, int count, BestLanes best) {
    for (int from = 0; from < cells.members.size(cell); from += BLOCK_ROWS) {
      int size = Math.min(BLOCK_ROWS, cells.members.size(cell) - from);
      for (int i = 0; i < size; i++) {
        int centroid = cells.members.item(cell, from + i);
        centroids.rows().read(centroid, 1, block.values, i);
        block.bias[i] = centroids.bias(centroid);
      }
      for (int first = 0; first < count; first += FloatPanel.WIDE) {
        load(tokens, first, Math.min(FloatPanel.WIDE, count - first));
        Kernels.BEST.dots(panel, block, size, scores, 0, panel.width());
        Kernels.BEST.argMax(scores, size, panel.width(), laneBest, laneRow);
        for (int lane = 0; lane < panel.count(); lane++) {
          best.offer(
              tokens[first + lane], cells.members.item(cell, from + laneRow[lane]), laneBest[lane]);
        }
      }
    }
  }

  private void load(int[] tokens, int first, int lanes) {
    panel.reset(lanes);
    for (int lane = 0; lane < lanes; lane++) {
      panel.set(lane, rows, tokens[first + lane]);
    }
  }
}
