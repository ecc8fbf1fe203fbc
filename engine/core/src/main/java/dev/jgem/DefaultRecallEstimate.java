package dev.jgem;

/** The implementation of {@link RecallEstimate}. It is hidden so that it can gain components. */
record DefaultRecallEstimate(
    double effortLevel,
    double aim,
    double recall,
    double lowerBound,
    double upperBound,
    int audits,
    int exactAudits)
    implements RecallEstimate {}
