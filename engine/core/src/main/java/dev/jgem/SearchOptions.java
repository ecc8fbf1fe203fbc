package dev.jgem;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.validation.RangeChecks;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to search. Immutable, so one instance can serve every query and thread. */
public final class SearchOptions {
  private static final SearchOptions DEFAULTS = builder().build();

  /** A longer timeout is as good as none, and would overflow. */
  private static final Duration MAX_TIMEOUT = Duration.ofDays(365);

  final int k;
  final boolean exact;

  /** NaN, like a strategy of null, leaves the choice to the index's tuning. */
  final double level;

  final @Nullable Strategy strategy;
  final long timeoutNanos;
  final int threads;
  final int clustersPerToken;
  final int ef;
  final int rerank;
  final @Nullable Filter filter;
  final boolean includeMetadata;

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
  }

  /** Returns the options for ten hits at the index's own effort, on the caller's thread. */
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
    return builder;
  }

  /**
   * Reads what {@link #toString} wrote, such as {@code k=5 effort=fast filter=lang = 'en'}.
   *
   * @throws InvalidInputException with the word that it cannot take
   */
  public static SearchOptions parse(String text) {
    return SearchOptionsFormat.parse(text);
  }

  /** Returns the options as text that {@link #parse} reads, in this release and in later ones. */
  @Override
  public String toString() {
    return SearchOptionsFormat.write(this);
  }

  /** Returns the number of hits. */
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

  boolean hasTimeout() {
    return timeoutNanos != AdmissionQueue.NO_TIMEOUT;
  }

  /** Collects options. A value out of range throws {@link InvalidInputException}. */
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

    private Builder() {}

    /** Sets the number of hits. Default: 10. */
    public Builder k(int k) {
      this.k = RangeChecks.positive("k", k);
      return this;
    }

    /** Limits the search to the documents that a filter keeps. Default: all documents. */
    public Builder filter(Filter filter) {
      this.filter = Objects.requireNonNull(filter, "filter");
      return this;
    }

    /** Sets whether hits carry their documents' metadata. Default: false. */
    public Builder includeMetadata(boolean includeMetadata) {
      this.includeMetadata = includeMetadata;
      return this;
    }

    /**
     * Sets the trade between latency and recall. Default: the index's {@link Index#tuning}, or
     * balanced under another strategy than that one's.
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

    /** Sets the effort finely, from -2 to 4: 0 is fast, 1 is balanced and 2 is accurate. */
    public Builder effortLevel(double level) {
      this.level = Tuning.checkLevel(level);
      exact = false;
      return this;
    }

    /**
     * Sets how long a search may take, from its call and with any wait behind others. It then
     * returns its best hits so far as {@link SearchResult#partial}, and so it does if its thread is
     * interrupted. Zero or less has passed already. The evaluation of a filter is not cut short,
     * and the first one on a field reads all documents: see {@link Index#warmUp(SearchOptions,
     * java.util.List)}. Default: none, and interrupts are ignored.
     */
    public Builder timeout(Duration timeout) {
      timeoutNanos =
          timeout.isNegative()
              ? 0
              : (timeout.compareTo(MAX_TIMEOUT) < 0 ? timeout : MAX_TIMEOUT).toNanos();
      return this;
    }

    /**
     * Sets how candidates are found. Default: auto, or with no effort given, the index's tuning.
     */
    public Builder strategy(Strategy strategy) {
      this.strategy = Objects.requireNonNull(strategy, "strategy");
      return this;
    }

    /**
     * Sets the most threads that one query uses, the caller's among them. It gets fewer when the
     * machine has fewer cores, or other searches are using them. Default: 1.
     */
    public Builder threads(int threads) {
      this.threads = RangeChecks.within("threads", threads, 1, RangeChecks.MAX_THREADS);
      return this;
    }

    /** Sets the clusters that each query token opens, the paper's t. Default: by effort. */
    public Builder clustersPerToken(int clustersPerToken) {
      this.clustersPerToken = RangeChecks.positive("clusters per token (t)", clustersPerToken);
      return this;
    }

    /** Sets the candidates that a search keeps, the paper's ef; k at least. Default: by effort. */
    public Builder ef(int ef) {
      this.ef = RangeChecks.positive("ef", ef);
      return this;
    }

    /**
     * Sets the candidates that are scored exactly; k at least. Default: as many as the effort's
     * recall needs, judged for each query. Documents that fit the codebook too badly to become
     * candidates may be scored in addition, except under {@link Strategy#GEM}.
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
