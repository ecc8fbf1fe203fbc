package dev.jgem;

import dev.jgem.internal.validation.RangeChecks;
import java.util.StringJoiner;

/**
 * Options that set how many searches a {@link RecallAuditor} repeats, and how much work it may
 * spend on them. Immutable.
 */
public final class RecallAuditOptions {
  private static final int MAX_WINDOW = 100_000;

  final double searchShare;
  final double coreShare;
  final int window;
  final long maxExactTokens;

  private RecallAuditOptions(Builder builder) {
    searchShare = builder.searchShare;
    coreShare = builder.coreShare;
    window = builder.window;
    maxExactTokens = builder.maxExactTokens;
  }

  /** Returns the default options, which audit 1% of searches and use at most 5% of one core. */
  public static RecallAuditOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Describes the options for display. The format may change between releases. */
  @Override
  public String toString() {
    return new StringJoiner(", ", "RecallAuditOptions[", "]")
        .add("searchShare=" + searchShare)
        .add("coreShare=" + coreShare)
        .add("window=" + window)
        .add("maxExactTokens=" + maxExactTokens)
        .toString();
  }

  /**
   * Builds {@link RecallAuditOptions}. A setter throws {@link InvalidInputException} for a value
   * that is out of range. Not thread-safe.
   */
  public static final class Builder {
    private double searchShare = 0.01;
    private double coreShare = 0.05;
    private int window = 500;
    private long maxExactTokens = 2_000_000;

    private Builder() {}

    /**
     * Sets the probability that a search is picked for an audit, above 0 and at most 1. Fewer
     * searches are audited if the auditor's {@link #coreShare share of a core} is too small for all
     * of them. Default: 0.01.
     */
    public Builder searchShare(double share) {
      searchShare = checkShare("the share of searches", share);
      return this;
    }

    /**
     * Sets the share of one core that audits may use over time, above 0 and at most 1. The auditor
     * runs an audit at full speed, and then rests in proportion. Default: 0.05.
     */
    public Builder coreShare(double share) {
      coreShare = checkShare("the share of a core", share);
      return this;
    }

    /**
     * Sets how many of the latest audits of an effort level make its estimate, from 1 to 100,000. A
     * larger window gives a narrower interval, and shows a change later. Default: 500.
     */
    public Builder window(int audits) {
      window = RangeChecks.within("the window", audits, 1, MAX_WINDOW);
      return this;
    }

    /**
     * Sets the maximum number of document tokens that an exact audit may score, which must be at
     * least 0. If the documents that a search's filter keeps have more tokens, the audit searches
     * at the highest effort level instead. Each document token counts once for every 32 query
     * tokens, rounded up. Default: 2,000,000.
     */
    public Builder maxExactTokens(long tokens) {
      if (tokens < 0) {
        throw new InvalidInputException(
            "the tokens of an exact audit must be at least 0, not " + tokens);
      }
      maxExactTokens = tokens;
      return this;
    }

    /** Returns the options. */
    public RecallAuditOptions build() {
      return new RecallAuditOptions(this);
    }

    private static double checkShare(String name, double share) {
      if (!(share > 0 && share <= 1)) {
        throw new InvalidInputException(name + " must be above 0 and at most 1, not " + share);
      }
      return share;
    }
  }
}
