package dev.jgem.capacity;

import dev.jgem.InvalidInputException;
import dev.jgem.capacity.internal.Checks;
import dev.jgem.capacity.internal.load.LoadMeasurement;
import java.time.Duration;
import java.util.Locale;

/**
 * What a {@link LoadTest} measured at one rate. A latency counts from the time at which the search
 * was due, so it includes any wait, and has three significant digits. A result is immutable.
 */
public final class LoadTestResult {
  private final LoadMeasurement measured;

  LoadTestResult(LoadMeasurement measured) {
    this.measured = measured;
  }

  /** Returns the rate at which searches were offered, in queries a second. */
  public double offeredRate() {
    return measured.rate();
  }

  /** Returns the rate at which searches were answered, in queries a second. */
  public double achievedRate() {
    return measured.achieved();
  }

  /** Returns the number of searches that were offered, including the unserved ones. */
  public long searches() {
    return measured.latencyNanos().getTotalCount();
  }

  /**
   * Returns the number of searches that had not started one second after the schedule ended, and
   * were dropped. Each counts in the latencies with the time that it had waited.
   */
  public long unservedSearches() {
    return measured.unserved();
  }

  /** Returns the number of searches that their timeout cut short. */
  public long partialSearches() {
    return measured.partial();
  }

  /** Returns the mean latency, in milliseconds. */
  public double meanMillis() {
    return measured.meanMillis();
  }

  /**
   * Returns a percentile of the latency, in milliseconds.
   *
   * @param percentile such as 50 for the median, 99.9, or 100 for the maximum
   * @throws InvalidInputException unless it is from 0 to 100
   */
  public double percentileMillis(double percentile) {
    Checks.range("the percentile", percentile, 0, 100);
    return measured.millis(percentile);
  }

  /**
   * Returns whether every search was served, and 99% of them within the given latency.
   *
   * @throws InvalidInputException unless the latency is positive and at most one day
   */
  public boolean meetsP99(Duration p99) {
    return measured.meetsP99(Checks.p99Millis(p99));
  }

  /** Returns the main figures for a log. The format may change. */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "offered %.1f/s, answered %.1f/s, p50 %.3f ms, p99 %.3f ms, %d unserved",
        offeredRate(),
        achievedRate(),
        percentileMillis(50),
        percentileMillis(99),
        unservedSearches());
  }
}
