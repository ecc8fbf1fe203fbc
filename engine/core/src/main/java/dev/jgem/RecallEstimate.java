package dev.jgem;

import dev.jgem.internal.results.DefaultRecallEstimate;

/**
 * The recall of the searches at one effort level, measured over the latest audits. A search's
 * recall is the share of the true best k documents that it returned, using that search's k and
 * filter. Documents with equal scores are interchangeable. Immutable.
 */
public sealed interface RecallEstimate permits DefaultRecallEstimate {
  /**
   * Returns the {@link SearchOptions.Builder#effortLevel effort level} of the searches, rounded
   * down to a tenth: 0 is fast, 1 is balanced and 2 is accurate.
   */
  double effortLevel();

  /** Returns the recall that this effort level aims at, from 0 to 1. */
  double aim();

  /** Returns the mean recall of the audited searches, from 0 to 1. */
  double recall();

  /**
   * Returns the lower end of a confidence interval of at least 95% for the mean recall of all
   * searches at this effort level, audited or not.
   */
  double lowerBound();

  /** Returns the upper end of the interval that begins at {@link #lowerBound}. */
  double upperBound();

  /**
   * Returns the number of audits in the {@link RecallAuditOptions.Builder#window window}, which is
   * at least 1.
   */
  int audits();

  /**
   * Returns how many audits in the window used an exact search as their reference. The others used
   * a search at the highest effort level, which may miss the same documents as the audited search.
   * Such audits can overstate the recall but never understate it, and the confidence interval does
   * not account for this bias.
   */
  int exactAudits();

  /** Returns whether the whole interval lies below the aim, which is when the auditor warns. */
  default boolean belowAim() {
    return upperBound() < aim();
  }
}
