package dev.jgem;

import java.util.List;

/** The implementation of {@link RecallReport}. It is hidden so that it can gain components. */
record DefaultRecallReport(
    List<RecallEstimate> estimates, long audits, long exactAudits, long dropped, long busyNanos)
    implements RecallReport {}
