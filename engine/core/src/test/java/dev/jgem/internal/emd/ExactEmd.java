package dev.jgem.internal.emd;

import java.util.Arrays;

/**
 * Computes the exact earth mover's distance by successive shortest paths. The solver is slow, and
 * serves as the reference in the tests of {@link QuantizedEmd}.
 */
final class ExactEmd {
  private ExactEmd() {}

  /** Returns the least transport cost, with each side's weights scaled to add up to 1. */
  static double solve(double[][] costs, int[] rowWeights, int[] columnWeights) {
    long rowTotal = Arrays.stream(rowWeights).sum();
    long columnTotal = Arrays.stream(columnWeights).sum();
    long[] supply = Arrays.stream(rowWeights).mapToLong(w -> w * columnTotal).toArray();
    long[] demand = Arrays.stream(columnWeights).mapToLong(w -> w * rowTotal).toArray();
    long[][] flow = new long[supply.length][demand.length];
    for (int source = 0; source < supply.length; source++) {
      while (supply[source] > 0) {
        augment(costs, flow, source, supply, demand);
      }
    }
    double cost = 0;
    for (int i = 0; i < supply.length; i++) {
      for (int j = 0; j < demand.length; j++) {
        cost += flow[i][j] * costs[i][j];
      }
    }
    return cost / (rowTotal * columnTotal);
  }

  /**
   * Finds the cheapest path from {@code source} to a column with unmet demand, by Bellman-Ford, and
   * sends as much flow as possible along that path.
   */
  private static void augment(
      double[][] costs, long[][] flow, int source, long[] supply, long[] demand) {
    double[] toRow = new double[supply.length];
    double[] toColumn = new double[demand.length];
    int[] rowFrom = new int[supply.length];
    int[] columnFrom = new int[demand.length];
    Arrays.fill(toRow, Double.POSITIVE_INFINITY);
    Arrays.fill(toColumn, Double.POSITIVE_INFINITY);
    toRow[source] = 0;
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int i = 0; i < supply.length; i++) {
        for (int j = 0; j < demand.length; j++) {
          if (toRow[i] + costs[i][j] < toColumn[j] - 1e-12) {
            toColumn[j] = toRow[i] + costs[i][j];
            columnFrom[j] = i;
            changed = true;
          }
          if (flow[i][j] > 0 && toColumn[j] - costs[i][j] < toRow[i] - 1e-12) {
            toRow[i] = toColumn[j] - costs[i][j];
            rowFrom[i] = j;
            changed = true;
          }
        }
      }
    }
    int sink = -1;
    for (int j = 0; j < demand.length; j++) {
      sink = demand[j] > 0 && (sink < 0 || toColumn[j] < toColumn[sink]) ? j : sink;
    }
    long amount = Math.min(supply[source], demand[sink]);
    for (int i = columnFrom[sink]; i != source; i = columnFrom[rowFrom[i]]) {
      amount = Math.min(amount, flow[i][rowFrom[i]]);
    }
    flow[columnFrom[sink]][sink] += amount;
    for (int i = columnFrom[sink]; i != source; i = columnFrom[rowFrom[i]]) {
      flow[i][rowFrom[i]] -= amount;
      flow[columnFrom[rowFrom[i]]][rowFrom[i]] += amount;
    }
    supply[source] -= amount;
    demand[sink] -= amount;
  }
}
