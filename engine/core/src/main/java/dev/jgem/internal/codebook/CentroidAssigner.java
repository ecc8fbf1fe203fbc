package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortRows;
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
   * The most cells that are probed for a token in both passes together. It is large because unusual
   * centroids lie far from the centres of their cells.
   */
  private static final int SECOND_PASS_PROBES = 48;

  /**
   * A cell is not probed if its squared distance from a token is over this multiple of the nearest
   * cell's. Such cells hardly ever hold a much nearer centroid.
   */
  private static final float MAX_CELL_DISTANCE_RATIO = 1.6f;

  /**
   * A token is assigned again in floats if its squared distance from its centroid is under this
   * multiple of its rounding error. That happens in tight groups far from the corpus's mean, whose
   * tokens would otherwise all round alike and choose the same few centroids.
   */
  private static final float MIN_ERROR_OVER_ROUNDING = 8;

  /**
   * The tokens of a batch, in working space. The caller fills this array before {@link #assign}.
   */
  final float[] rows;

  /** The centroid of each token in {@link #rows}, set by {@link #assign}. */
  final int[] codes;

  private final Codebook codebook;
  private final CentroidCells cells;
  private final int dimensions;
  private final ShortRows rounded;
  private final BestLanes best;
  private final float[] squaredNorms;

  /** The positions in the batch of the tokens that the current pass handles. */
  private final int[] pending;

  /** For each token, the number of its nearest cells that have been probed or planned. */
  private final int[] probedCounts;

  /** The planned probes, each of which compares a token with the centroids of a cell. */
  private final int[] probeCells;

  private final int[] probeTokens;
  private int probeCount;
  private final KeyBuckets probesByCell;

  /** Scratch: the tokens that probe one cell. */
  private final int[] cellTokens;

  private final CellProducts roundedProducts;
  private final CellProducts floatProducts;
  private final float[] cellScores;
  private final LaneTop nearestCells = new LaneTop();
  private final float[] centroid;

  private CentroidAssigner(Codebook codebook, CentroidCells cells, int capacity) {
    this.codebook = codebook;
    this.cells = cells;
    dimensions = codebook.dimensions();
    rows = new float[capacity * dimensions];
    rounded = new ShortRows(capacity, dimensions);
    best = new BestLanes(capacity, dimensions);
    codes = best.labels;
    squaredNorms = new float[capacity];
    pending = new int[capacity];
    probedCounts = new int[capacity];
    probeCells = new int[capacity * CentroidCells.PROBES];
    probeTokens = new int[probeCells.length];
    probesByCell = new KeyBuckets(cells.count(), probeCells.length);
    cellTokens = new int[capacity];
    roundedProducts = new RoundedCellProducts(cells, rounded);
    floatProducts = new FloatCellProducts(cells, codebook.centroids(), rows);
    cellScores = new float[RowBlock.padded(cells.count()) * FloatPanel.WIDE];
    centroid = new float[dimensions];
  }

  /**
   * Returns one assigner for each worker, with batches sized for {@code tokens} tokens in total.
   * The batch size does not affect the results.
   */
  static List<CentroidAssigner> perWorker(
      Codebook codebook, CentroidCells cells, long tokens, int workers) {
    int dimensions = codebook.dimensions();
    long heapShareFloats = Runtime.getRuntime().maxMemory() / 48 / workers;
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
      rounded.set(token, rows, token * dimensions, cells.longestChunk());
      squaredNorms[token] = RowBlock.squaredNorm(rows, token * dimensions, dimensions);
      pending[token] = token;
    }
    search(count, roundedProducts);
    int blurred = 0;
    for (int token = 0; token < count; token++) {
      pending[blurred] = token;
      blurred += roughError(token) < MIN_ERROR_OVER_ROUNDING * rounded.roundingError(token) ? 1 : 0;
    }
    search(blurred, floatProducts);
  }

  /** Finds the centroids of the first {@code count} pending tokens, in up to two passes. */
  private void search(int count, CellProducts products) {
    for (int i = 0; i < count; i++) {
      best.scores[pending[i]] = Float.NEGATIVE_INFINITY;
      probedCounts[pending[i]] = 0;
    }
    probe(count, CentroidCells.PROBES, products);
    int far = 0;
    for (int i = 0; i < count; i++) {
      int token = pending[i];
      pending[far] = token;
      far += roughError(token) > SECOND_PASS_ERROR ? 1 : 0;
    }
    probe(far, SECOND_PASS_PROBES, products);
  }

  private float roughError(int token) {
    return squaredNorms[token] - 2 * best.scores[token];
  }

  /**
   * Returns a token's squared distance from its centroid. Valid after {@link #assign}. It is
   * computed anew in floats, because the rounded products would swamp a small distance.
   */
  float error(int token) {
    codebook.centroids().rows().read(codes[token], 1, centroid, 0);
    float score = codebook.centroids().bias(codes[token]);
    for (int d = 0; d < dimensions; d++) {
      score += rows[token * dimensions + d] * centroid[d];
    }
    return Math.max(0, squaredNorms[token] - 2 * score);
  }

  /**
   * Probes the {@code ranks} nearest cells of each of the first {@code count} pending tokens,
   * except the cells that are already probed or too far away.
   */
  private void probe(int count, int ranks, CellProducts products) {
    for (int first = 0; first < count; first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, count - first);
      products.scoreCentres(pending, first, lanes, cellScores);
      Kernels.BEST.top(
          cellScores,
          cells.count(),
          FloatPanel.widthFor(lanes),
          lanes,
          Math.min(ranks, cells.count()),
          nearestCells);
      for (int lane = 0; lane < lanes; lane++) {
        if (probeCount + nearestCells.count(lane) > probeCells.length) {
          runProbes(products);
        }
        planProbes(pending[first + lane], lane);
      }
    }
    runProbes(products);
  }

  private void planProbes(int token, int lane) {
    float nearestScore = nearestCells.score(lane, 0);
    float nearestDistance = Math.max(0, squaredNorms[token] - 2 * nearestScore);
    float minScore = nearestScore - (MAX_CELL_DISTANCE_RATIO - 1) * nearestDistance / 2;
    int rank = probedCounts[token];
    for (; rank < nearestCells.count(lane) && nearestCells.score(lane, rank) >= minScore; rank++) {
      probeCells[probeCount] = nearestCells.row(lane, rank);
      probeTokens[probeCount++] = token;
    }
    probedCounts[token] = rank;
  }

  private void runProbes(CellProducts products) {
    probesByCell.fill(probeCells, probeCount);
    for (int cell = 0; cell < cells.count(); cell++) {
      int count = probesByCell.size(cell);
      for (int i = 0; i < count; i++) {
        cellTokens[i] = probeTokens[probesByCell.item(cell, i)];
      }
      if (count > 0) {
        products.compare(cell, cellTokens, count, best);
      }
    }
    probeCount = 0;
  }
}
