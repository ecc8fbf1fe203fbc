package dev.jgem.internal.graph;

import static dev.jgem.internal.graph.DocumentSignature.MAX_SIZE;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import java.util.Arrays;

/**
 * The paper's qEMD (section 4.2.2) between one document and a series of others. The ground distance
 * is Euclidean between centroids, which makes it a metric. For one thread at a time.
 *
 * <p>Each pair's costs are computed as needed, with a row for each centroid of the other document
 * and a lane for each of this one.
 */
final class QuantizedEmd {
  private static final int CLOSED = Integer.MAX_VALUE;

  private final VectorRows centroids;
  private final float[] centroidBiases;
  private final FloatPanel[] panels = new FloatPanel[MAX_SIZE / FloatPanel.WIDE];
  private final RowBlock block;
  private final float[] laneBiases = new float[MAX_SIZE];
  private final float[] costs = new float[MAX_SIZE * MAX_SIZE];
  private final float[] laneMinima = new float[MAX_SIZE];

  /** Each row's cheapest lane when it last looked, and that cost. */
  private final int[] rowLanes = new int[MAX_SIZE];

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

  /** A centroid's bias is minus half its squared norm. */
  QuantizedEmd(VectorRows centroids, float[] centroidBiases) {
    this.centroids = centroids;
    this.centroidBiases = centroidBiases;
    Arrays.setAll(panels, i -> new FloatPanel(centroids.dimensions()));
    block = new RowBlock(MAX_SIZE, centroids.dimensions());
  }

  /** Sets the one document. Its signature must stay as it is. */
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

  /** Computes the costs to another document, which the methods below then use. */
  void to(DocumentSignature signature) {
    other = signature;
    gather(other);
    for (int first = 0; first < own.size; first += FloatPanel.WIDE) {
      Kernels.BEST.dots(panels[first / FloatPanel.WIDE], 0, block, other.size, costs, first, width);
    }
    Kernels.BEST.toDistances(costs, other.size, width, laneBiases);
    open(laneTags, own.size);
    for (int row = 0; row < other.size; row++) {
      findCheapestLane(row);
    }
  }

  /** qCH as a distance: from each own token to the nearest other one, averaged. A lower bound. */
  float chamfer() {
    Arrays.fill(laneMinima, Float.POSITIVE_INFINITY);
    Kernels.BEST.foldMin(costs, other.size, width, laneMinima);
    return average(laneMinima, own);
  }

  /** The larger Chamfer distance of the two directions. A lower bound. */
  float twoWayChamfer() {
    return Math.max(chamfer(), average(rowCosts, other));
  }

  /**
   * The cost of always moving what can be moved between the nearest pair that is left. That is a
   * feasible plan, so an upper bound, and within a few percent of the optimum. Ends this pair.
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
      if (laneMass[lane] == 0) {
        laneTags[lane] = CLOSED;
      }
      if (rowMass[row] == 0) {
        rowTags[row] = CLOSED;
      } else {
        findCheapestLane(row);
      }
    }
    return (float) (cost / total);
  }

  private void findCheapestLane(int row) {
    int lane = Kernels.BEST.cheapest(costs, row * width, laneTags, width) & 0xFF;
    rowLanes[row] = lane;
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
