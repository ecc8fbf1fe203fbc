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
 * Finds each token's nearest centroid among those of its nearest few {@link CentroidCells}. It
 * takes thousands of tokens at once and sorts them by cell, so that each cell's centroids are
 * fetched once. For one thread at a time.
 *
 * <p>A centroid counts as being as long as its tokens are. Otherwise a short one would be the
 * nearest to every odd token, and would hide them all.
 */
final class CentroidAssigner {
  private static final int MAX_BATCH_FLOATS = 1 << 21;
  private static final int MAX_BATCH_TOKENS = 1 << 14;

  /**
   * A token that lies farther than this from its centroid, squared, may have missed a nearer one.
   */
  private static final float SECOND_LOOK_ERROR = 0.8f;

  /**
   * The cells that such a token then meets. Odd centroids lie far from the centres of their cells.
   */
  private static final int SECOND_LOOK_PROBES = 48;

  /** The tokens of a batch, in working space. The caller fills it. */
  final float[] rows;

  /** Their centroids, after {@link #assign}. */
  final int[] codes;

  private final Codebook codebook;
  private final CentroidCells cells;
  private final int dimensions;
  private final int probes;

  /** The tokens that a look at the cells is for. */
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

  /** One for each worker, sized for {@code tokens} in all. Batch size does not change a result. */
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

  /** Takes the rows and codes of a batch, which are those of the tokens from {@code first} on. */
  @FunctionalInterface
  interface BatchSink {
    void accept(CentroidAssigner assigner, long first, int count);
  }

  /**
   * Assigns tokens that are in working space, and passes each batch on from the thread that had it.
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
    look(0, count, 0, probes);
    int far = 0;
    for (int token = 0; token < count; token++) {
      squaredNorms[token] = RowBlock.squaredNorm(rows, token * dimensions, dimensions);
      pending[far] = token;
      far += error(token) > SECOND_LOOK_ERROR ? 1 : 0;
    }
    int ranks = Math.min(SECOND_LOOK_PROBES, cells.count());
    int step = probed.length / Math.max(1, ranks - probes);
    for (int first = 0; first < far && ranks > probes; first += step) {
      look(first, Math.min(step, far - first), probes, ranks);
    }
  }

  /** A token's squared distance from its centroid, after {@link #assign}. */
  float error(int token) {
    return Math.max(0, squaredNorms[token] - 2 * bestScores[token]);
  }

  /** Compares some of the pending tokens with the centroids of a range of their nearest cells. */
  private void look(int firstPending, int count, int fromRank, int toRank) {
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
