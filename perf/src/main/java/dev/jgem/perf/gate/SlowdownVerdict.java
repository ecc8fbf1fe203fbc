package dev.jgem.perf.gate;

import java.util.Arrays;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Whether one benchmark became slower. Each round gives a ratio of two times that were taken next
 * to each other, so drift cancels, and the spread of those ratios is the noise.
 *
 * @param ratio the geometric mean of the new time over the old
 * @param atLeast its lower confidence bound
 */
record SlowdownVerdict(double ratio, double atLeast) {
  /** The chance of a false alarm in a whole run of the gate. */
  private static final double FALSE_ALARM = 0.05;

  /** From the ratios of two or more rounds, as one of {@code benchmarks} that are judged. */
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
