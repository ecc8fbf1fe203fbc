package dev.jgem.perf.gate;

import java.util.Arrays;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Decides whether one benchmark became slower. Each round gives the ratio of two times that were
 * measured one right after the other, so slow changes in the machine's speed cancel out. The spread
 * of the ratios is the estimate of the noise.
 *
 * @param ratio the geometric mean of the new time divided by the old time
 * @param atLeast the lower confidence bound of {@code ratio}
 */
record SlowdownVerdict(double ratio, double atLeast) {
  /** The chance of a false alarm in a whole run of the gate. */
  private static final double FALSE_ALARM = 0.05;

  /**
   * Applies a one-sided t-test to the logarithms of the ratios of two or more rounds. The chance of
   * a false alarm is divided among the {@code benchmarks} that the run judges.
   */
  static SlowdownVerdict of(double[] ratios, int benchmarks) {
    double[] logs = Arrays.stream(ratios).map(Math::log).toArray();
    double mean = StatUtils.mean(logs);
    double error = Math.sqrt(StatUtils.variance(logs) / logs.length);
    double t =
        new TDistribution(logs.length - 1)
            .inverseCumulativeProbability(1 - FALSE_ALARM / benchmarks);
    return new SlowdownVerdict(Math.exp(mean), Math.exp(mean - t * error));
  }

  boolean slowerThan(double tolerance) {
    return atLeast > 1 + tolerance;
  }
}
