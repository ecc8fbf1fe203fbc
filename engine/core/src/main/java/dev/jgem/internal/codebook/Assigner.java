package dev.jgem.internal.codebook;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.Panel;
import dev.jgem.internal.kernel.RowBlock;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds each token's nearest centroid among those of its nearest few {@link Cells}. It takes
 * thousands of tokens at once and sorts them by cell, so that each cell's centroids are fetched
 * once. For one thread at a time.
 */
final class Assigner {
  private static final int MAX_BATCH_FLOATS = 1 << 21;
  private static final int MAX_BATCH_TOKENS = 1 << 14;

  /** The tokens of a batch, in working space. The caller fills it. */
  final float[] rows;

  /** Their centroids, after {@link #assign}. */
  final int[] codes;

  private final Codebook codebook;
  private final Cells cells;
  private final float[] centroidBiases;
  private final int probes;
  private final int[] probed;
  private final Buckets byCell;
  private final float[] bestScores;
  private final Panel panel;
  private final RowBlock centroids;
  private final float[] scores;
  private final LaneTop top = new LaneTop();
  private final float[] laneBest = new float[Panel.WIDE];
  private final int[] laneRow = new int[Panel.WIDE];

  private Assigner(Codebook codebook, Cells cells, float[] centroidBiases, int capacity) {
    this.codebook = codebook;
    this.cells = cells;
    this.centroidBiases = centroidBiases;
    int dimensions = codebook.dimensions();
    probes = Math.min(Cells.PROBES, cells.count());
    rows = new float[capacity * dimensions];
    codes = new int[capacity];
    probed = new int[capacity * probes];
    byCell = new Buckets(cells.count(), probed.length);
    bestScores = new float[capacity];
    panel = new Panel(dimensions);
    centroids = new RowBlock(128, dimensions);
    scores = new float[Math.max(cells.centres().capacity(), centroids.capacity()) * Panel.WIDE];
  }

  /** One for each worker, sized for {@code tokens} in all. Batch size does not change a result. */
  static List<Assigner> perWorker(Codebook codebook, Cells cells, long tokens, int workers) {
    int dimensions = codebook.dimensions();
    float[] biases = codebook.nearestBiases();
    long heapShareFloats = Runtime.getRuntime().maxMemory() / 32 / workers;
    long fitting = Math.min(MAX_BATCH_FLOATS, heapShareFloats) / dimensions;
    long needed = Math.ceilDiv(tokens, workers);
    int capacity = Math.clamp(Math.min(fitting, needed), Panel.WIDE, MAX_BATCH_TOKENS);
    return Stream.generate(() -> new Assigner(codebook, cells, biases, capacity))
        .limit(workers)
        .toList();
  }

  int capacity() {
    return codes.length;
  }

  void assign(int count) {
    for (int first = 0; first < count; first += Panel.WIDE) {
      probeCells(first, Math.min(Panel.WIDE, count - first));
    }
    byCell.fill(probed, count * probes);
    Arrays.fill(bestScores, 0, count, Float.NEGATIVE_INFINITY);
    for (int cell = 0; cell < cells.count(); cell++) {
      int size = byCell.size(cell) == 0 ? 0 : cells.centroids().size(cell);
      for (int from = 0; from < size; from += centroids.capacity()) {
        compare(cell, from, Math.min(centroids.capacity(), size - from));
      }
    }
  }

  private void probeCells(int first, int lanes) {
    panel.load(rows, first, lanes);
    Kernels.BEST.dots(panel, 0, cells.centres(), cells.count(), scores, 0, panel.width());
    Kernels.BEST.top(scores, cells.count(), panel.width(), lanes, probes, top);
    for (int lane = 0; lane < lanes; lane++) {
      for (int rank = 0; rank < probes; rank++) {
        probed[(first + lane) * probes + rank] = top.row(lane, rank);
      }
    }
  }

  /** Compares the tokens that probe a cell with {@code count} of its centroids. */
  private void compare(int cell, int from, int count) {
    for (int i = 0; i < count; i++) {
      int centroid = cells.centroids().item(cell, from + i);
      codebook.centroids().rows().read(centroid, 1, centroids.values, i);
      centroids.bias[i] = centroidBiases[centroid];
    }
    for (int first = 0; first < byCell.size(cell); first += Panel.WIDE) {
      int lanes = Math.min(Panel.WIDE, byCell.size(cell) - first);
      panel.reset(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        panel.set(lane, rows, byCell.item(cell, first + lane) / probes);
      }
      Kernels.BEST.dots(panel, 0, centroids, count, scores, 0, panel.width());
      Kernels.BEST.argMax(scores, count, panel.width(), laneBest, laneRow);
      for (int lane = 0; lane < lanes; lane++) {
        int token = byCell.item(cell, first + lane) / probes;
        if (laneBest[lane] > bestScores[token]) {
          bestScores[token] = laneBest[lane];
          codes[token] = cells.centroids().item(cell, from + laneRow[lane]);
        }
      }
    }
  }
}
