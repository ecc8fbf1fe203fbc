package dev.jgem.capacity.internal.load;

import org.HdrHistogram.Histogram;

/**
 * What one run at one rate measured. Latency counts from when a search was due, so it includes any
 * wait. Nothing records into the histogram once the measurement exists.
 *
 * @param rate the queries a second that were offered
 * @param achieved the queries a second that were answered
 * @param unserved searches that never started. Each counts with the time that it had waited.
 * @param partial searches that their timeout cut short
 */
public record LoadMeasurement(
    double rate, double achieved, long unserved, long partial, Histogram latencyNanos) {
  public double millis(double percentile) {
    return latencyNanos.getValueAtPercentile(percentile) / 1e6;
  }

  public double meanMillis() {
    // getMean reuses one iterator of the histogram, so two threads must not call it at once.
    synchronized (latencyNanos) {
      return latencyNanos.getMean() / 1e6;
    }
  }

  public boolean meetsP99(double p99Millis) {
    return unserved == 0 && millis(99) <= p99Millis;
  }
}
