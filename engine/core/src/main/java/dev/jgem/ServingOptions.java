package dev.jgem;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.validation.RangeChecks;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/** Options that set the threads and the memory available to an index's searches. Immutable. */
public final class ServingOptions {
  final SearchResources resources;

  private ServingOptions(Builder builder) {
    resources =
        new SearchResources(
            builder.searches,
            builder.maxWaiting,
            builder.helpers,
            builder.idling,
            builder.memoryBytes);
  }

  /** Returns the default options, which let the index use the whole machine. */
  public static ServingOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Describes the options for display. The format may change between releases. */
  @Override
  public String toString() {
    return new StringJoiner(", ", "ServingOptions[", "]")
        .add("maxConcurrentSearches=" + resources.searches())
        .add("helperThreads=" + resources.helpers())
        .add("memoryBytes=" + (resources.memoryBytes() == 0 ? "auto" : resources.memoryBytes()))
        .toString();
  }

  /**
   * Builds {@link ServingOptions}. A setter throws {@link InvalidInputException} for a value that
   * is out of range. Not thread-safe.
   */
  public static final class Builder {
    private int searches = SearchResources.defaults().searches();
    private int helpers = SearchResources.defaults().helpers();
    private Supplier<? extends IdleStrategy> idling = SearchResources.defaults().idling();

    private int maxWaiting = AdmissionQueue.UNBOUNDED;
    private long memoryBytes;

    private Builder() {}

    /**
     * Sets the maximum number of searches that run at once, which must be at least 1. This bounds
     * their scratch memory. Further searches wait in order of arrival. Default: twice the number of
     * cores.
     */
    public Builder maxConcurrentSearches(int searches) {
      this.searches = RangeChecks.positive("concurrent searches", searches);
      return this;
    }

    /**
     * Sets the most searches that may wait for the running ones, which must be at least 0. A
     * further search throws {@link java.util.concurrent.RejectedExecutionException} at once.
     * Default: no limit.
     */
    public Builder maxWaitingSearches(int searches) {
      maxWaiting = RangeChecks.within("waiting searches", searches, 0, Integer.MAX_VALUE);
      return this;
    }

    /**
     * Sets the number of helper threads, from 0 to 1,024. The index lends them to searches that ask
     * for {@link SearchOptions.Builder#threads several threads} and to {@link Index#searchAll}, and
     * starts them on first use. Default: one less than the number of cores. All indexes with the
     * default number and idle strategy share one set of helpers.
     */
    public Builder helperThreads(int helpers) {
      this.helpers = RangeChecks.within("helper threads", helpers, 0, RangeChecks.MAX_THREADS);
      return this;
    }

    /**
     * Sets how a helper thread waits between the steps of a search, and for 0.2 ms after the
     * search. After that time the helper sleeps, whatever the strategy. Default: spin for about 0.1
     * ms, and then yield.
     *
     * @param idling creates a strategy for each helper thread
     */
    public Builder idleStrategy(Supplier<? extends IdleStrategy> idling) {
      this.idling = Objects.requireNonNull(idling, "idling");
      return this;
    }

    /**
     * Sets how many bytes of the index's files can be expected to stay in memory, at least 1. This
     * is a hint and not a limit. A larger index reads its full vectors from disk one document at a
     * time, and a warm-up does not load them. Default: 80% of the memory of the machine or
     * container.
     */
    public Builder memoryBytes(long bytes) {
      if (bytes < 1) {
        throw new InvalidInputException("memory must be at least 1 byte, not " + bytes);
      }
      memoryBytes = bytes;
      return this;
    }

    /** Returns the options. */
    public ServingOptions build() {
      return new ServingOptions(this);
    }
  }
}
