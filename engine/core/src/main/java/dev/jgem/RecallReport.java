package dev.jgem;

import dev.jgem.internal.results.DefaultRecallReport;
import java.util.List;

/** The measurements of a {@link RecallAuditor} at one moment. Immutable. */
public sealed interface RecallReport permits DefaultRecallReport {
  /**
   * Returns an estimate for each effort level that has been audited, lowest level first. A level
   * that is no longer searched keeps its last estimate.
   */
  List<RecallEstimate> estimates();

  /** Returns the number of searches that have been audited since the auditor started. */
  long audits();

  /** Returns how many of the {@link #audits} used an exact search as their reference. */
  long exactAudits();

  /**
   * Returns the number of searches that were picked but not audited. Usually the auditor had used
   * up its share of a core, so that its queue was full. A search is also dropped if the index's
   * files were replaced before the audit, if the audit failed or timed out, or if the search's
   * effort level was so high that only an exact audit could judge it and the index was too large
   * for one.
   */
  long dropped();

  /** Returns the elapsed nanoseconds spent on audits, which is at least their CPU time. */
  long busyNanos();
}
