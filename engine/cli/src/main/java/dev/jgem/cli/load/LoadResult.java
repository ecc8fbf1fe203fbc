package dev.jgem.cli.load;

import org.HdrHistogram.Histogram;

/**
 * What one rate gave. Latency counts from when a search was due, so it holds any wait.
 *
 * @param rate the queries a second that were offered
 * @param achieved those that were answered, a second
 * @param unserved searches that were given up. Each counts with the time that it had waited.
 * @param partial searches that their timeout cut short
 */
public record LoadResult(
    double rate, double achieved, long unserved, long partial, Histogram latencyNanos) {
  public double millis(double percentile) {
    return latencyNanos.getValueAtPercentile(percentile) / 1e6;
  }

  public boolean holds(double p99Millis) {
    return unserved == 0 && millis(99) <= p99Millis;
  }
}
