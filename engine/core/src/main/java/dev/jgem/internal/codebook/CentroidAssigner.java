package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds each token's nearest centroid, searching only the few {@link CentroidCells} that are
 * nearest to the token. An assigner takes a batch of thousands of tokens and sorts them by cell, so
 * that each cell's centroids are fetched once. One thread at a time may use an instance.
 *
 * <p>Distances use each centroid's stored bias, which stands for the mean squared norm of the
 * centroid's tokens instead of its own squared norm. Otherwise a short centroid would be the
 * nearest one to every unusual token, and searches could not find those tokens.
 */
final class CentroidAssigner {
  private static final int MAX_BATCH_FLOATS = 1 << 21;
  private static final int MAX_BATCH_TOKENS = 1 << 14;

  /**
   * A token whose squared distance from its centroid exceeds this value may have missed a nearer
   * centroid, so a second pass probes more cells for it.
   */
  private static final float SECOND_PASS_ERROR = 0.8f;

  /**
   * The number of cells probed for a token in both passes together. It is large because unusual
   * centroids lie far from the centres of their cells.
   */
  private static final int SECOND_PASS_PROBES = 48;

  /**
   * The tokens of a batch, in working space. The caller fills this array before {@link #assign}.
   */
  final float[] rows;

  /** The centroid of each token in {@link #rows}, set by {@link #assign}. */
  final int[] codes;

  private final Codebook codebook;
  private final CentroidCells cells;
  private final int dimensions;
  private final int probes;

  /** The positions in the batch of the tokens that the current pass handles. */
  private final int[] pending;

  private final int[] probed;
  private final KeyBuckets byCell;
  private final float[] bestScores;
  private final float[] squaredNorms;
  private final FloatPanel panel;
  private final RowBlock centroids;
  private final float[] scores;
  private final LaneTop top = new LaneTop();
  private final float[] laneBest = new float[FloatPanel.WIDE];
  private final int[] laneTokens = new int[FloatPanel.WIDE];
  private final int[] laneRow = new int[FloatPanel.WIDE];

  private CentroidAssigner(Codebook codebook, CentroidCells cells, int capacity) {
    this.codebook = codebook;
    this.cells = cells;
    dimensions = codebook.dimensions();
    pending = new int[capacity];
    probes = Math.min(CentroidCells.PROBES, cells.count());
    rows = new float[capacity * dimensions];
    codes = new int[capacity];
    probed = new int[capacity * probes];
    byCell = new KeyBuckets(cells.count(), probed.length);
    bestScores = new float[capacity];
    squaredNorms = new float[capacity];
    panel = new FloatPanel(dimensions);
    centroids = new RowBlock(128, dimensions);
    scores =
        new float[Math.max(cells.centres().capacity(), centroids.capacity()) * FloatPanel.WIDE];
  }

  /**
   * Returns one assigner for each worker, with batches sized for {@code tokens} tokens in total.
   * The batch size does not affect the results.
   */
  static List<CentroidAssigner> perWorker(
      Codebook codebook, CentroidCells cells, long tokens, int workers) {
    int dimensions = codebook.dimensions();
    long heapShareFloats = Runtime.getRuntime().maxMemory() / 32 / workers;
    long fitting = Math.min(MAX_BATCH_FLOATS, heapShareFloats) / dimensions;
    long needed = Math.ceilDiv(tokens, workers);
    int capacity = Math.clamp(Math.min(fitting, needed), FloatPanel.WIDE, MAX_BATCH_TOKENS);
    return Stream.generate(() -> new CentroidAssigner(codebook, cells, capacity))
        .limit(workers)
        .toList();
  }

  /**
   * Receives an assigned batch. The assigner's rows and codes belong to the {@code count} tokens
   * that start at {@code first}.
   */
  @FunctionalInterface
  interface BatchSink {
    void accept(CentroidAssigner assigner, long first, int count);
  }

  /**
   * Assigns all the tokens, which must be in working space, in parallel. Each batch is passed to
   * {@code sink} on the thread that assigned it.
   */
  static void assignAll(
      Codebook codebook,
      CentroidCells cells,
      VectorRows tokens,
      BuildThreads parallel,
      BatchSink sink) {
    List<CentroidAssigner> assigners =
        perWorker(codebook, cells, tokens.count(), parallel.threads());
    int batch = assigners.getFirst().capacity();
    parallel.forEach(
        Math.ceilDiv(tokens.count(), batch),
        (worker, item) -> {
          CentroidAssigner assigner = assigners.get(worker);
          int count = (int) Math.min(batch, tokens.count() - item * batch);
          tokens.read(item * batch, count, assigner.rows, 0);
          assigner.assign(count);
          sink.accept(assigner, item * batch, count);
        });
  }

  int capacity() {
    return codes.length;
  }

  void assign(int count) {
    for (int token = 0; token < count; token++) {
      pending[token] = token;
    }
    Arrays.fill(bestScores, 0, count, Float.NEGATIVE_INFINITY);
    probeCells(0, count, 0, probes);
    int far = 0;
    for (int token = 0; token < count; token++) {
      squaredNorms[token] = RowBlock.squaredNorm(rows, token * dimensions, dimensions);
      pending[far] = token;
      far += error(token) > SECOND_PASS_ERROR ? 1 : 0;
    }
    int ranks = Math.min(SECOND_PASS_PROBES, cells.count());
    int step = probed.length / Math.max(1, ranks - probes);
    for (int first = 0; first < far && ranks > probes; first += step) {
      probeCells(first, Math.min(step, far - first), probes, ranks);
    }
  }

  /** Returns a token's squared distance from its centroid. Valid after {@link #assign}. */
  float error(int token) {
    return Math.max(0, squaredNorms[token] - 2 * bestScores[token]);
  }

  /**
   * Compares {@code count} pending tokens with the centroids of their nearest cells, from rank
   * {@code fromRank} (inclusive) to {@code toRank} (exclusive).
   */
  private void probeCells(int firstPending, int count, int fromRank, int toRank) {
    int perToken = toRank - fromRank;
    for (int first = 0; first < count; first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, count - first);
      panel.reset(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        panel.set(lane, rows, pending[firstPending + first + lane]);
      }
      Kernels.BEST.dots(panel, 0, cells.centres(), cells.count(), scores, 0, panel.width());
      Kernels.BEST.top(scores, cells.count(), panel.width(), lanes, toRank, top);
      for (int lane = 0; lane < lanes; lane++) {
        for (int rank = fromRank; rank < toRank; rank++) {
          probed[(first + lane) * perToken + rank - fromRank] = top.row(lane, rank);
        }
      }
    }
    byCell.fill(probed, count * perToken);
    for (int cell = 0; cell < cells.count(); cell++) {
      int size = byCell.size(cell) == 0 ? 0 : cells.centroids().size(cell);
      for (int from = 0; from < size; from += centroids.capacity()) {
        compare(cell, from, Math.min(centroids.capacity(), size - from), firstPending, perToken);
      }
    }
  }

  /** Compares the tokens that probe a cell with {@code count} of its centroids. */
  private void compare(int cell, int from, int count, int firstPending, int perToken) {
    for (int i = 0; i < count; i++) {
      int centroid = cells.centroids().item(cell, from + i);
      codebook.centroids().rows().read(centroid, 1, centroids.values, i);
      centroids.bias[i] = codebook.centroids().bias(centroid);
    }
    for (int first = 0; first < byCell.size(cell); first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, byCell.size(cell) - first);
      panel.reset(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        laneTokens[lane] = pending[firstPending + byCell.item(cell, first + lane) / perToken];
        panel.set(lane, rows, laneTokens[lane]);
      }
      Kernels.BEST.dots(panel, 0, centroids, count, scores, 0, panel.width());
      Kernels.BEST.argMax(scores, count, panel.width(), laneBest, laneRow);
      for (int lane = 0; lane < lanes; lane++) {
        int token = laneTokens[lane];
        if (laneBest[lane] > bestScores[token]) {
          bestScores[token] = laneBest[lane];
          codes[token] = cells.centroids().item(cell, from + laneRow[lane]);
        }
      }
    }
  }
}
