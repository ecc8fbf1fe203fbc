package dev.jgem.perf.measure;

import java.util.List;

/** How a contender did. Times are in milliseconds. */
public record ContenderResult(String name, double recall, double mean, double p50, double p99) {

  /**
   * The latency at which a sweep reaches a recall: interpolated between the settings on either side
   * of it, on logarithms of the latency and of the share missed. If the cheapest already passes,
   * the line through the first two is extended. It is NaN if none does.
   */
  public static double latencyAt(List<ContenderResult> sweep, double recall) {
    for (int i = 1; i < sweep.size(); i++) {
      ContenderResult high = sweep.get(i);
      if (high.recall >= recall) {
        ContenderResult low = sweep.get(i - 1);
        if (low.recall >= high.recall) {
          return low.mean;
        }
        double share =
            (missed(recall) - missed(low.recall)) / (missed(high.recall) - missed(low.recall));
        return low.mean * Math.pow(high.mean / low.mean, share);
      }
    }
    return Double.NaN;
  }

  private static double missed(double recall) {
    return Math.log(Math.max(1 - recall, 1e-4));
  }
}
