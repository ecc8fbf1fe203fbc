package dev.jgem;

import java.util.List;

/** What a {@link RecallAuditor} had measured at one moment. Immutable. */
public sealed interface RecallReport permits DefaultRecallReport {
  /**
   * Returns an estimate for each effort level that has been audited, lowest level first. A level
   * that is no longer searched keeps its last estimate.
   */
  List<RecallEstimate> estimates();

  /** Returns the number of searches that have been audited since the auditor started. */
  long audits();

  /** Returns how many of all the {@link #audits} compared with an exact search. */
  long exactAudits();

  /**
   * Returns the number of searches that were picked but not audited. The usual reason is that the
   * auditor had used its share of a core. The others are that the index's files were replaced
   * first, that the audit failed or ran out of time, and that the search's effort was too high for
   * any but an exact audit.
   */
  long dropped();

  /** Returns the nanoseconds that the auditor has worked, which is at least its CPU time. */
  long busyNanos();
}
