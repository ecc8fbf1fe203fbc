package dev.jgem.internal.emd;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import java.util.Arrays;

/**
 * Computes the paper's qEMD (section 4.2.2) between one source document and a series of other
 * documents. The ground distance is the Euclidean distance between centroids, which makes qEMD a
 * metric. One thread at a time may use an instance.
 *
 * <p>Call {@link #from} to set the source, and then {@link #to} for each other document. The pair's
 * cost matrix has a row for each centroid of the other document and a lane for each centroid of the
 * source.
 */
public final class QuantizedEmd {
  private final DocumentSignature own;
  private final DocumentSignature other;
  private final CentroidCosts costs;
  private final RowQueue queue;

  /** Each row's cheapest lane and its cost, as {@link Kernels#cheapest} last returned them. */
  private final int[] choices;

  private final int[] laneTags;
  private final long[] laneMass;
  private final long[] rowMass;
  private final float[] laneMinima;

  /**
   * Creates an instance.
   *
   * @param centroidBiases minus half of each centroid's squared norm
   * @param signatureSize {@link DocumentSignature#SHORT} or {@link DocumentSignature#WHOLE}
   * @param maxBytes the heap that distances between centroids may take while they wait to be reused
   */
  public QuantizedEmd(
      VectorRows centroids, float[] centroidBiases, int signatureSize, long maxBytes) {
    own = new DocumentSignature(signatureSize, centroids.count());
    other = new DocumentSignature(signatureSize, centroids.count());
    costs = new CentroidCosts(centroids, centroidBiases, signatureSize, maxBytes);
    queue = new RowQueue(signatureSize);
    choices = new int[signatureSize];
    laneTags = new int[signatureSize];
    laneMass = new long[signatureSize];
    rowMass = new long[signatureSize];
    laneMinima = new float[signatureSize];
  }

  public void from(DocumentTable documents, TokenCodes codes, int document) {
    own.load(documents, codes, document);
    costs.setSource(own);
  }

  public void to(DocumentTable documents, TokenCodes codes, int document) {
    other.load(documents, codes, document);
    costs.cover(other);
  }

  /**
   * Returns qCH as a distance: the mean distance from each token of the source to the nearest token
   * of the other document. The result is a lower bound on qEMD.
   */
  public float chamfer() {
    Arrays.fill(laneMinima, 0, own.size, Float.POSITIVE_INFINITY);
    for (int row = 0; row < other.size; row++) {
      int at = costs.rowOfEach[row] * costs.width;
      for (int lane = 0; lane < own.size; lane++) {
        laneMinima[lane] = Math.min(laneMinima[lane], costs.values[at + lane]);
      }
    }
    float sum = 0;
    for (int lane = 0; lane < own.size; lane++) {
      sum += laneMinima[lane] * own.weights[lane];
    }
    return sum / own.tokens;
  }

  /**
   * Returns the cost of a greedy transport plan, or {@code limit} if that is lower. The plan
   * repeatedly moves as much mass as possible between the nearest remaining pair of centroids. It
   * is feasible, so its cost is an upper bound on qEMD, and is typically within a few percent of
   * it.
   *
   * <p>The running cost counts all mass that has not moved yet at its row's cheapest lane. So it
   * starts as the Chamfer distance, only rises, and ends as the plan's cost. The plan is abandoned
   * once that bound reaches the limit.
   */
  public float transport(float limit) {
    double totalMass = (double) own.tokens * other.tokens;
    double ceiling = limit * totalMass;
    double cost = startPlan();
    for (int row = queue.take(); row != RowQueue.EMPTY && cost < ceiling; row = queue.take()) {
      int choice = choices[row];
      int lane = choice & Kernels.LANE_MASK;
      // Nothing moves if other rows have filled the lane since this row chose it.
      long moved = Math.min(rowMass[row], laneMass[lane]);
      long left = rowMass[row] - moved;
      laneMass[lane] -= moved;
      laneTags[lane] = laneMass[lane] == 0 ? Kernels.CLOSED_LANE : lane;
      if (left > 0) {
        int at = costs.rowOfEach[row] * costs.width;
        int next = Kernels.BEST.cheapest(costs.values, at, laneTags, costs.width);
        cost += (double) left * (costOf(next) - costOf(choice));
        rowMass[row] = left;
        choices[row] = next;
        queue.add(row, next);
      }
    }
    return cost < ceiling ? (float) (cost / totalMass) : limit;
  }

  /** Gives both documents the same total mass, queues every row, and returns the running cost. */
  private double startPlan() {
    System.arraycopy(costs.openLanes, 0, laneTags, 0, costs.width);
    for (int lane = 0; lane < own.size; lane++) {
      laneMass[lane] = (long) own.weights[lane] * other.tokens;
    }
    queue.clear();
    double cost = 0;
    for (int row = 0; row < other.size; row++) {
      rowMass[row] = (long) other.weights[row] * own.tokens;
      choices[row] = costs.cheapest[costs.rowOfEach[row]];
      queue.add(row, choices[row]);
      cost += (double) rowMass[row] * costOf(choices[row]);
    }
    return cost;
  }

  private static float costOf(int choice) {
    return Float.intBitsToFloat(choice & ~Kernels.LANE_MASK);
  }
}
