package dev.jgem;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Options for a search. Immutable, so one instance can serve every query and thread. */
public final class SearchOptions {
  private static final SearchOptions DEFAULTS = builder().build();

  /** Longer timeouts are reduced to this, so that the deadline in nanoseconds cannot overflow. */
  private static final Duration MAX_TIMEOUT = Duration.ofDays(365);

  final int k;
  final boolean exact;

  /** The effort level, or NaN to leave the choice to the index's tuning. */
  final double level;

  /** The strategy, or null if the caller chose none. */
  final @Nullable Strategy strategy;

  final long timeoutNanos;
  final int threads;
  final int clustersPerToken;
  final int ef;
  final int rerank;
  final @Nullable Filter filter;
  final boolean includeMetadata;
  final int offset;
  final @Nullable String groupField;
  final int groupSize;
  final boolean normalize;
  final float minScore;

  private SearchOptions(Builder builder) {
    k = builder.k;
    exact = builder.exact;
    level = builder.level;
    timeoutNanos = builder.timeoutNanos;
    strategy = builder.strategy;
    threads = builder.threads;
    clustersPerToken = builder.clustersPerToken;
    ef = builder.ef;
    rerank = builder.rerank;
    filter = builder.filter;
    includeMetadata = builder.includeMetadata;
    offset = builder.offset;
    groupField = builder.groupField;
    groupSize = builder.groupSize;
    normalize = builder.normalize;
    minScore = builder.minScore;
  }

  /**
   * Returns the default options: ten hits, with the index's {@link Index#tuning tuning}, on the
   * calling thread alone.
   */
  public static SearchOptions defaults() {
    return DEFAULTS;
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that starts from these options. */
  public Builder toBuilder() {
    Builder builder = builder().k(k).threads(threads);
    builder.exact = exact;
    builder.level = level;
    builder.strategy = strategy;
    builder.timeoutNanos = timeoutNanos;
    builder.clustersPerToken = clustersPerToken;
    builder.ef = ef;
    builder.rerank = rerank;
    builder.filter = filter;
    builder.includeMetadata = includeMetadata;
    builder.offset = offset;
    builder.groupField = groupField;
    builder.groupSize = groupSize;
    builder.normalize = normalize;
    builder.minScore = minScore;

    return builder;
  }

  /**
   * Parses options in the form that {@link #toString} returns, such as {@code k=5 effort=fast
   * filter=lang = 'en'}. A filter must come last.
   *
   * @throws InvalidInputException if an option is unknown or its value is invalid
   */
  public static SearchOptions parse(String text) {
    return SearchOptionsFormat.parse(text);
  }

  /** Returns the options as text that {@link #parse} reads, in this release and in later ones. */
  @Override
  public String toString() {
    return SearchOptionsFormat.write(this);
  }

  /** Returns the number of hits that a search asks for. */
  public int k() {
    return k;
  }

  /** Returns whether hits carry their documents' metadata. */
  public boolean includesMetadata() {
    return includeMetadata;
  }

  /** Returns the filter, if there is one. */
  public Optional<Filter> filter() {
    return Optional.ofNullable(filter);
  }

  /** Returns the timeout, if there is one. */
  public Optional<Duration> timeout() {
    return hasTimeout() ? Optional.of(Duration.ofNanos(timeoutNanos)) : Optional.empty();
  }

  boolean hasLevel() {
    return !Double.isNaN(level);
  }

  boolean hasMinScore() {
    return minScore != Float.NEGATIVE_INFINITY;
  }

  /** Returns whether the hits may take more than one search to find. */
  boolean isInParts() {
    return offset > 0 || groupField != null;
  }

  boolean hasTimeout() {
    return timeoutNanos != AdmissionQueue.NO_TIMEOUT;
  }

  /**
   * Builds {@link SearchOptions}. A setter throws {@link InvalidInputException} for a value that is
   * out of range. Not thread-safe.
   */
  public static final class Builder {
    private int k = 10;
    private boolean exact;
    private double level = Double.NaN;
    private @Nullable Strategy strategy;
    private long timeoutNanos = AdmissionQueue.NO_TIMEOUT;
    private int threads = 1;
    private int clustersPerToken;
    private int ef;
    private int rerank;
    private @Nullable Filter filter;
    private boolean includeMetadata;
    private int offset;
    private @Nullable String groupField;
    private int groupSize = 1;
    private boolean normalize;
    private float minScore = Float.NEGATIVE_INFINITY;

    private Builder() {}

    /** Sets the number of hits to return, which must be at least 1. Default: 10. */
    public Builder k(int k) {
      this.k = RangeChecks.positive("k", k);
      return this;
    }

    /** Limits the search to the documents that a filter keeps. Default: all documents. */
    public Builder filter(Filter filter) {
      this.filter = Objects.requireNonNull(filter, "filter");
      return this;
    }

    /**
     * Skips this many hits, or groups if the hits are {@link #groupBy grouped}, to give a later
     * page. While the index is unchanged, pages of one query with the same other options and one
     * thread neither repeat nor skip a hit. A hit that an approximate search missed on one page
     * comes on a later one. Default: 0.
     */
    public Builder offset(int offset) {
      this.offset = RangeChecks.within("offset", offset, 0, Integer.MAX_VALUE);
      return this;
    }

    /**
     * Finds the best k groups rather than the best k documents. A group is the documents that have
     * equal values in a field, and ranks by its best document. A document without the field is a
     * group of its own. The hits stay a flat list, group after group.
     *
     * @param groupSize the most hits of each group, at least 1
     */
    public Builder groupBy(String field, int groupSize) {
      this.groupSize = RangeChecks.positive("group size", groupSize);
      groupField = MetadataValidator.name(field);
      return this;
    }

    /**
     * Sets whether scores are divided by the number of the query's tokens. Under cosine they then
     * lie from -1 to 1, however long the query is. Default: false.
     */
    public Builder normalize(boolean normalize) {
      this.normalize = normalize;
      return this;
    }

    /**
     * Leaves out the hits that score less than this, after any {@link #normalize normalising}. An
     * approximate search stops early if few documents can reach it. Default: no limit.
     */
    public Builder minScore(float minScore) {
      if (Float.isNaN(minScore)) {
        throw new InvalidInputException("the minimum score must be a number, not NaN");
      }
      this.minScore = minScore;
      return this;
    }

    /** Sets whether hits carry their documents' metadata. Default: false. */
    public Builder includeMetadata(boolean includeMetadata) {
      this.includeMetadata = includeMetadata;
      return this;
    }

    /**
     * Sets how the search trades latency for recall. Default: the level of the index's {@link
     * Index#tuning tuning}, or {@link Effort#BALANCED} if the search sets a strategy other than the
     * tuning's.
     */
    public Builder effort(Effort effort) {
      exact = effort == Effort.EXACT;
      level =
          switch (effort) {
            case FAST -> SearchPlanner.FAST;
            case BALANCED -> SearchPlanner.BALANCED;
            case ACCURATE, EXACT -> SearchPlanner.ACCURATE;
          };
      return this;
    }

    /**
     * Sets the effort on a continuous scale from -2 to 4, on which 0 is fast, 1 is balanced and 2
     * is accurate. This replaces any earlier {@link #effort}.
     */
    public Builder effortLevel(double level) {
      this.level = Tuning.checkLevel(level);
      exact = false;
      return this;
    }

    /**
     * Sets how long a search may take, counted from the call and including any wait behind other
     * searches. When the time runs out or the thread is interrupted, the search returns its best
     * hits so far as a {@link SearchResult#partial partial} result. With a zero or negative
     * timeout, the time has run out when the search begins. Default: no timeout, and the search
     * ignores interrupts.
     *
     * <p>The timeout does not cut the evaluation of a filter short, and the first filter on a field
     * reads every document. {@link Index#warmUp(SearchOptions, java.util.List)} can do that reading
     * in advance.
     */
    public Builder timeout(Duration timeout) {
      timeoutNanos =
          timeout.isNegative()
              ? 0
              : (timeout.compareTo(MAX_TIMEOUT) < 0 ? timeout : MAX_TIMEOUT).toNanos();
      return this;
    }

    /**
     * Sets how the search finds candidates. Default: the strategy of the index's {@link
     * Index#tuning tuning}, or {@link Strategy#AUTO} if the search sets an effort.
     */
    public Builder strategy(Strategy strategy) {
      this.strategy = Objects.requireNonNull(strategy, "strategy");
      return this;
    }

    /**
     * Sets the maximum number of threads for one search, including the calling thread, from 1 to
     * 1,024. A search gets fewer if the machine has fewer cores or other searches are using them.
     * {@link Index#searchAll} always gives each query one thread. Default: 1.
     */
    public Builder threads(int threads) {
      this.threads = RangeChecks.within("threads", threads, 1, RangeChecks.MAX_THREADS);
      return this;
    }

    /**
     * Sets the number of clusters that the search opens for each query token (t in the GEM paper),
     * which must be at least 1. Default: chosen from the effort.
     */
    public Builder clustersPerToken(int clustersPerToken) {
      this.clustersPerToken = RangeChecks.positive("clusters per token (t)", clustersPerToken);
      return this;
    }

    /**
     * Sets the number of candidates that the search keeps (ef in the GEM paper), which must be at
     * least 1. A search keeps at least k. Default: chosen from the effort.
     */
    public Builder ef(int ef) {
      this.ef = RangeChecks.positive("ef", ef);
      return this;
    }

    /**
     * Sets the number of candidates that are scored exactly, which must be at least 1. A search
     * scores at least k. Except under {@link Strategy#GEM}, it may also score documents that fit
     * the codebook too badly to become candidates. Default: as many as each query needs to reach
     * the effort's recall.
     */
    public Builder rerank(int rerank) {
      this.rerank = RangeChecks.positive("rerank", rerank);
      return this;
    }

    /** Returns the options. */
    public SearchOptions build() {
      return new SearchOptions(this);
    }
  }
}
