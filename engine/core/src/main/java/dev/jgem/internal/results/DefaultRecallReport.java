package dev.jgem.internal.results;

import dev.jgem.RecallEstimate;
import dev.jgem.RecallReport;
import java.util.List;
import java.util.Locale;

/**
 * The implementation of {@link RecallReport}. It is not part of the API, so it can gain components.
 */
public record DefaultRecallReport(
    List<RecallEstimate> estimates, long audits, long exactAudits, long dropped, long busyNanos)
    implements RecallReport {
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "RecallReport[audits=%d, exactAudits=%d, dropped=%d, busyTime=%.3f s, estimates=%s]",
        audits,
        exactAudits,
        dropped,
        (double) busyNanos / 1e9,
        estimates);
  }
}
