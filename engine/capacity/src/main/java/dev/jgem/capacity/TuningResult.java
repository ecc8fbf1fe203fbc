package dev.jgem.capacity;

import dev.jgem.Batch;
import dev.jgem.Tuning;
import dev.jgem.capacity.internal.recall.EffortSearch;

/**
 * The setting that a {@link RecallTuner} found, and how it compares with the index's previous
 * default. Recalls are from 0 to 1, at the tuner's k. A result is immutable.
 */
public final class TuningResult {
  private final EffortSearch.Report report;

  TuningResult(EffortSearch.Report report) {
    this.report = report;
  }

  /** Returns the strategy and effort level, which {@link Batch#setTuning} stores in an index. */
  public Tuning tuning() {
    return report.tuning();
  }

  /** Returns the number of queries that the setting was chosen on. */
  public int tuningQueries() {
    return report.tuningQueries();
  }

  /** Returns the setting's recall on the queries that it was chosen on. */
  public double tuningRecall() {
    return report.tuningRecall();
  }

  /** Returns the number of queries that were held out to check the choice. */
  public int heldOutQueries() {
    return report.heldOutQueries();
  }

  /** Returns the setting's recall on the held-out queries, which is at least the target. */
  public double heldOutRecall() {
    return report.heldOutRecall();
  }

  /** Returns the setting's mean latency for a single caller, in milliseconds. */
  public double meanMillis() {
    return report.meanMillis();
  }

  /** Returns the recall of the index's previous default on the held-out queries. */
  public double previousHeldOutRecall() {
    return report.previousHeldOutRecall();
  }

  /** Returns the mean latency of the index's previous default, in milliseconds. */
  public double previousMeanMillis() {
    return report.previousMeanMillis();
  }

  /** Returns whether the level had to be raised because the held-out queries fell short. */
  public boolean raisedForHeldOut() {
    return report.raisedForHeldOut();
  }

  /** Returns the figures for a log. The format may change. */
  @Override
  public String toString() {
    return report.toString();
  }
}
