package dev.jgem.perf.measure;

import java.util.List;

/** The recall and latency of one {@link Contender}. Times are in milliseconds. */
public record ContenderResult(String name, double recall, double mean, double p50, double p99) {

  /**
   * Estimates the mean latency at which an engine reaches {@code recall}. The estimate interpolates
   * between the two results on either side of that recall, using the logarithms of the latency and
   * of the fraction of hits missed. If the first result already reaches the recall, the line
   * through the first two results is extrapolated.
   *
   * @param sweep the results of one engine, in order of increasing effort
   * @return milliseconds, or NaN if no result after the first reaches the recall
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
            (logMissed(recall) - logMissed(low.recall))
                / (logMissed(high.recall) - logMissed(low.recall));
        return low.mean * Math.pow(high.mean / low.mean, share);
      }
    }
    return Double.NaN;
  }

  private static double logMissed(double recall) {
    return Math.log(Math.max(1 - recall, 1e-4));
  }
}
