package dev.jgem.internal.encoding;

import dev.jgem.internal.operand.LaneTop;
import java.util.function.IntUnaryOperator;

/**
 * Collects probes, each of which compares a token of a batch with the centroids of a cell. The
 * probes run cell by cell, so that each cell's centroids are fetched once. One thread at a time may
 * use an instance.
 */
final class ProbeQueue {
  /**
   * A cell is not probed if its squared distance from a token is over this multiple of the nearest
   * cell's. Such cells hardly ever hold a much nearer centroid.
   */
  private static final float MAX_CELL_DISTANCE_RATIO = 1.6f;

  private final int cellCount;
  private final TokenBatch batch;
  private final int[] probeCells;
  private final int[] probeTokens;
  private final KeyBuckets probesByCell;

  /** Scratch: the tokens that probe one cell. */
  private final int[] cellTokens;

  private CellProducts products;
  private int size;

  /** Creates a queue that holds {@code probesPerToken} for a whole batch before it must run. */
  ProbeQueue(int cellCount, CellProducts products, TokenBatch batch, int probesPerToken) {
    this.cellCount = cellCount;
    this.products = products;
    this.batch = batch;
    probeCells = new int[batch.capacity() * probesPerToken];
    probeTokens = new int[probeCells.length];
    probesByCell = new KeyBuckets(cellCount, probeCells.length);
    cellTokens = new int[batch.capacity()];
  }

  /** Sets how the next probes multiply. The queue must be empty. */
  void use(CellProducts products) {
    this.products = products;
  }

  /**
   * Queues a token's probes of its nearest cells from {@code firstRank} on, except those that are
   * too far away, and returns the rank after the last one queued.
   *
   * @param nearest the scores of the nearest cells' centres, with the token in {@code lane}
   * @param cellOfRow gives the cell of a row of {@code nearest}
   */
  int add(int token, LaneTop nearest, int lane, int firstRank, IntUnaryOperator cellOfRow) {
    // A token's probes run together. Otherwise the winner of a tie would depend on the batch.
    if (size + nearest.count(lane) > probeCells.length) {
      run();
    }
    float nearestScore = nearest.score(lane, 0);
    float nearestDistance = Math.max(0, batch.squaredNorm(token) - 2 * nearestScore);
    float minScore = nearestScore - (MAX_CELL_DISTANCE_RATIO - 1) * nearestDistance / 2;
    int rank = firstRank;
    for (; rank < nearest.count(lane) && nearest.score(lane, rank) >= minScore; rank++) {
      probeCells[size] = cellOfRow.applyAsInt(nearest.row(lane, rank));
      probeTokens[size++] = token;
    }
    return rank;
  }

  /** Runs the queued probes, which raise the tokens' best scores, and empties the queue. */
  void run() {
    probesByCell.fill(probeCells, size);
    for (int cell = 0; cell < cellCount; cell++) {
      int count = probesByCell.size(cell);
      for (int i = 0; i < count; i++) {
        cellTokens[i] = probeTokens[probesByCell.item(cell, i)];
      }
      if (count > 0) {
        products.compare(cell, cellTokens, count, batch.best);
      }
    }
    size = 0;
  }
}
