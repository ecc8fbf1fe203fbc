package dev.jgem.internal.results;

import dev.jgem.RecallEstimate;
import java.util.Locale;

/**
 * The implementation of {@link RecallEstimate}. It is not part of the API, so it can gain
 * components.
 */
public record DefaultRecallEstimate(
    double effortLevel,
    double aim,
    double recall,
    double lowerBound,
    double upperBound,
    int audits,
    int exactAudits)
    implements RecallEstimate {
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "RecallEstimate[effortLevel=%.1f, aim=%.4f, recall=%.4f (%.4f to %.4f), audits=%d,"
            + " exactAudits=%d]",
        effortLevel,
        aim,
        recall,
        lowerBound,
        upperBound,
        audits,
        exactAudits);
  }
}
