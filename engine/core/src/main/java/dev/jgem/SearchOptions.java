package dev.jgem;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How to search. Immutable, so one instance can serve every query and thread. */
public final class SearchOptions {
  private static final SearchOptions DEFAULTS = builder().build();

  final int k;
  final Effort effort;
  final Strategy strategy;
  final int threads;
  final int clustersPerToken;
  final int ef;
  final int rerank;
  final @Nullable Filter filter;
  final boolean includeMetadata;

  private SearchOptions(Builder builder) {
    k = builder.k;
    effort = builder.effort;
    strategy = builder.strategy;
    threads = builder.threads;
    clustersPerToken = builder.clustersPerToken;
    ef = builder.ef;
    rerank = builder.rerank;
    filter = builder.filter;
    includeMetadata = builder.includeMetadata;
  }

  /** Returns the options for ten hits at balanced effort on the caller's thread. */
  public static SearchOptions defaults() {
    return DEFAULTS;
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder that starts from these options. */
  public Builder toBuilder() {
    Builder builder = builder().k(k).effort(effort).strategy(strategy).threads(threads);
    builder.clustersPerToken = clustersPerToken;
    builder.ef = ef;
    builder.rerank = rerank;
    builder.filter = filter;
    builder.includeMetadata = includeMetadata;
    return builder;
  }

  /** Collects options. A value out of range throws {@link InvalidInputException}. */
  public static final class Builder {
    private int k = 10;
    private Effort effort = Effort.BALANCED;
    private Strategy strategy = Strategy.AUTO;
    private int threads = 1;
    private int clustersPerToken;
    private int ef;
    private int rerank;
    private @Nullable Filter filter;
    private boolean includeMetadata;

    private Builder() {}

    /** Sets the number of hits. Default: 10. */
    public Builder k(int k) {
      this.k = Ranges.positive("k", k);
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

    /** Sets the trade between latency and recall. Default: balanced. */
    public Builder effort(Effort effort) {
      this.effort = Objects.requireNonNull(effort, "effort");
      return this;
    }

    /** Sets how candidates are found. Default: auto. */
    public Builder strategy(Strategy strategy) {
      this.strategy = Objects.requireNonNull(strategy, "strategy");
      return this;
    }

    /**
     * Sets the most threads that one query uses, the caller's among them. It gets fewer when the
     * machine has fewer cores or other queries hold the helpers. Default: 1.
     */
    public Builder threads(int threads) {
      this.threads = Ranges.within("threads", threads, 1, Ranges.MAX_THREADS);
      return this;
    }

    /** Sets the clusters that each query token opens, the paper's t. Default: by effort. */
    public Builder clustersPerToken(int clustersPerToken) {
      this.clustersPerToken = Ranges.positive("clusters per token (t)", clustersPerToken);
      return this;
    }

    /** Sets the candidates that a search keeps, the paper's ef; k at least. Default: by effort. */
    public Builder ef(int ef) {
      this.ef = Ranges.positive("ef", ef);
      return this;
    }

    /**
     * Sets the candidates that are scored exactly; k at least. Default: as many as the effort's
     * recall needs, judged for each query.
     */
    public Builder rerank(int rerank) {
      this.rerank = Ranges.positive("rerank", rerank);
      return this;
    }

    /** Returns the options. */
    public SearchOptions build() {
      return new SearchOptions(this);
    }
  }
}
