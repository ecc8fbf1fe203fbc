package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.RowBlock;
import java.util.function.IntUnaryOperator;

/**
 * Finds tokens' nearest centroids by scoring the centres of all {@link CentroidCells}, and probing
 * the nearest few cells. One thread at a time may use an instance.
 */
final class CellSearch {
  /**
   * A token whose squared distance from its centroid exceeds this value may have missed a nearer
   * centroid, so a second pass probes more cells for it.
   */
  static final float SECOND_PASS_ERROR = 0.8f;

  /**
   * The most cells that are probed for a token in both passes together. It is large because unusual
   * centroids lie far from the centres of their cells.
   */
  private static final int SECOND_PASS_PROBES = 48;

  private final int cellCount;
  private final CellProducts roundedProducts;
  private final CellProducts floatProducts;
  private final TokenBatch batch;
  private final ProbeQueue probes;

  /** For each token, the number of its nearest cells that have been probed or queued. */
  private final int[] probedCounts;

  private final float[] cellScores;
  private final LaneTop nearestCells = new LaneTop();

  CellSearch(CentroidCells cells, Codebook.Centres centroids, TokenBatch batch) {
    cellCount = cells.count();
    roundedProducts = new RoundedCellProducts(cells, batch.rounded);
    floatProducts = new FloatCellProducts(cells, centroids, batch.rows);
    this.batch = batch;
    probes = new ProbeQueue(cellCount, roundedProducts, batch, CentroidCells.PROBES);
    probedCounts = new int[batch.capacity()];
    cellScores = new float[RowBlock.padded(cellCount) * FloatPanel.WIDE];
  }

  /** Raises the best scores of the first {@code count} tokens. The array is used as scratch. */
  void searchRounded(int[] tokens, int count) {
    search(tokens, count, roundedProducts);
  }

  /** Like {@link #searchRounded}, but slower and precise. */
  void searchInFloats(int[] tokens, int count) {
    search(tokens, count, floatProducts);
  }

  private void search(int[] tokens, int count, CellProducts products) {
    probes.use(products);
    for (int i = 0; i < count; i++) {
      probedCounts[tokens[i]] = 0;
    }
    probe(tokens, count, CentroidCells.PROBES, products);
    int far = batch.keepFarTokens(tokens, count, SECOND_PASS_ERROR);
    probe(tokens, far, SECOND_PASS_PROBES, products);
  }

  /** Probes those of each token's {@code ranks} nearest cells that are not yet probed. */
  private void probe(int[] tokens, int count, int ranks, CellProducts products) {
    for (int first = 0; first < count; first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, count - first);
      products.scoreCentres(tokens, first, lanes, cellScores);
      Kernels.BEST.top(
          cellScores,
          cellCount,
          FloatPanel.widthFor(lanes),
          lanes,
          Math.min(ranks, cellCount),
          nearestCells);
      for (int lane = 0; lane < lanes; lane++) {
        int token = tokens[first + lane];
        probedCounts[token] =
            probes.add(token, nearestCells, lane, probedCounts[token], IntUnaryOperator.identity());
      }
    }
    probes.run();
  }
}
