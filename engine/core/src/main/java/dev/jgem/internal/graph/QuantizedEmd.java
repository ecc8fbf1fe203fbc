package dev.jgem.internal.graph;

import static dev.jgem.internal.graph.DocumentSignature.MAX_SIZE;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;

/**
 * Computes the paper's qEMD (section 4.2.2) between one source document and a series of other
 * documents. The ground distance is the Euclidean distance between centroids, which makes qEMD a
 * metric. One thread at a time may use an instance.
 *
 * <p>Call {@link #from} to set the source, and then {@link #to} for each other document. That call
 * computes the pair's cost matrix, which has a row for each centroid of the other document and a
 * lane for each centroid of the source.
 */
final class QuantizedEmd {
  /** The tag of a row or lane that is unused or has no mass left. Any other tag is its index. */
  private static final int CLOSED = Integer.MAX_VALUE;

  private final VectorRows centroids;
  private final float[] centroidBiases;
  private final FloatPanel[] panels = new FloatPanel[MAX_SIZE / FloatPanel.WIDE];
  private final RowBlock block;
  private final float[] laneBiases = new float[MAX_SIZE];
  private final float[] costs = new float[MAX_SIZE * MAX_SIZE];
  private final float[] laneMinima = new float[MAX_SIZE];

  /** Each row's cheapest open lane. {@link #rowCosts} has the cost. */
  private final int[] rowLanes = new int[MAX_SIZE];

  /** For each open lane, a bit for each open row whose cheapest lane it is. */
  private final long[] rowsOfLane = new long[MAX_SIZE];

  private final float[] rowCosts = new float[MAX_SIZE];
  private final int[] laneTags = new int[MAX_SIZE];
  private final int[] rowTags = new int[MAX_SIZE];
  private final long[] laneMass = new long[MAX_SIZE];
  private final long[] rowMass = new long[MAX_SIZE];
  private DocumentSignature own = new DocumentSignature();
  private DocumentSignature other = own;
  private int width;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  /** Creates an instance. {@code centroidBiases} holds minus half each centroid's squared norm. */
  QuantizedEmd(VectorRows centroids, float[] centroidBiases) {
    this.centroids = centroids;
    this.centroidBiases = centroidBiases;
    Arrays.setAll(panels, i -> new FloatPanel(centroids.dimensions()));
    block = new RowBlock(MAX_SIZE, centroids.dimensions());
  }

  /** Sets the source document. Its signature must not change while it is the source. */
  void from(DocumentSignature signature) {
    own = signature;
    width = FloatPanel.widthFor(own.size);
    gather(own);
    System.arraycopy(block.bias, 0, laneBiases, 0, own.size);
    for (int first = 0; first < own.size; first += FloatPanel.WIDE) {
      panels[first / FloatPanel.WIDE].load(
          block.values, first, Math.min(FloatPanel.WIDE, own.size - first));
    }
  }

  /** Computes the cost matrix between the source and another document, for the distance methods. */
  void to(DocumentSignature signature) {
    other = signature;
    gather(other);
    for (int first = 0; first < own.size; first += FloatPanel.WIDE) {
      Kernels.BEST.dots(panels[first / FloatPanel.WIDE], block, other.size, costs, first, width);
    }
    Kernels.BEST.toDistances(costs, other.size, width, laneBiases);
    open(laneTags, own.size);
    Arrays.fill(rowsOfLane, 0);
    for (int row = 0; row < other.size; row++) {
      findCheapestLane(row);
    }
  }

  /**
   * Returns qCH as a distance: the mean distance from each token of the source to the nearest token
   * of the other document. The result is a lower bound on qEMD.
   */
  float chamfer() {
    Arrays.fill(laneMinima, Float.POSITIVE_INFINITY);
    Kernels.BEST.foldMin(costs, other.size, width, laneMinima);
    return average(laneMinima, own);
  }

  /** Returns the larger of the Chamfer distances in the two directions, a lower bound on qEMD. */
  float twoWayChamfer() {
    return Math.max(chamfer(), average(rowCosts, other));
  }

  /**
   * Returns the cost of a greedy transport plan, which repeatedly moves as much mass as possible
   * between the nearest remaining pair of centroids. The plan is feasible, so its cost is an upper
   * bound on qEMD, and is typically within a few percent of it. This method consumes the pair's
   * state, so call {@link #to} again before asking for another distance.
   */
  float transport() {
    for (int lane = 0; lane < own.size; lane++) {
      laneMass[lane] = (long) own.weights[lane] * other.tokens;
    }
    for (int row = 0; row < other.size; row++) {
      rowMass[row] = (long) other.weights[row] * own.tokens;
    }
    open(rowTags, other.size);
    int rowWidth = FloatPanel.widthFor(other.size);
    long total = (long) own.tokens * other.tokens;
    double cost = 0;
    for (long left = total; left > 0; ) {
      int row = Kernels.BEST.cheapest(rowCosts, 0, rowTags, rowWidth) & 0xFF;
      int lane = rowLanes[row];
      long moved = Math.min(rowMass[row], laneMass[lane]);
      cost += (double) moved * rowCosts[row];
      left -= moved;
      rowMass[row] -= moved;
      laneMass[lane] -= moved;
      if (rowMass[row] == 0) {
        rowTags[row] = CLOSED;
        rowsOfLane[lane] &= ~(1L << row);
      }
      if (laneMass[lane] == 0 && left > 0) {
        closeLane(lane);
      }
    }
    return (float) (cost / total);
  }

  /**
   * Finds another lane for all the rows whose cheapest lane has no mass left. These searches do not
   * depend on each other, so the processor overlaps them.
   */
  private void closeLane(int lane) {
    laneTags[lane] = CLOSED;
    for (long rows = rowsOfLane[lane]; rows != 0; rows &= rows - 1) {
      findCheapestLane(Long.numberOfTrailingZeros(rows));
    }
  }

  private void findCheapestLane(int row) {
    int lane = Kernels.BEST.cheapest(costs, row * width, laneTags, width) & 0xFF;
    rowLanes[row] = lane;
    rowsOfLane[lane] |= 1L << row;
    rowCosts[row] = costs[row * width + lane];
  }

  private void gather(DocumentSignature signature) {
    int sum = 0;
    for (int i = 0; i < signature.size; i++) {
      sum += centroids.prefetch(signature.centroids[i]);
      block.bias[i] = centroidBiases[signature.centroids[i]];
    }
    touched = sum;
    for (int i = 0; i < signature.size; i++) {
      centroids.read(signature.centroids[i], 1, block.values, i);
    }
  }

  private static void open(int[] tags, int count) {
    for (int i = 0; i < tags.length; i++) {
      tags[i] = i < count ? i : CLOSED;
    }
  }

  private static float average(float[] distances, DocumentSignature signature) {
    float sum = 0;
    for (int i = 0; i < signature.size; i++) {
      sum += distances[i] * signature.weights[i];
    }
    return sum / signature.tokens;
  }
}
