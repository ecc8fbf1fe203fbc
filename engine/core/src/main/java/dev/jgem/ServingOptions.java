package dev.jgem;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.validation.RangeChecks;
import java.util.Objects;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/** How an open index shares the machine among its searches. Immutable. */
public final class ServingOptions {
  final SearchResources staffing;

  private ServingOptions(Builder builder) {
    staffing =
        new SearchResources(builder.searches, builder.helpers, builder.idling, builder.memoryBytes);
  }

  /** Returns the options for an index that may use the whole machine. */
  public static ServingOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects options. A value out of range throws {@link InvalidInputException}. */
  public static final class Builder {
    private int searches = SearchResources.defaults().searches();
    private int helpers = SearchResources.defaults().helpers();
    private Supplier<? extends IdleStrategy> idling = SearchResources.defaults().idling();

    private long memoryBytes;

    private Builder() {}

    /**
     * Sets the most searches that run at once, which bounds their scratch memory. Others wait in
     * the order of their arrival. Default: twice the cores.
     */
    public Builder maxConcurrentSearches(int searches) {
      this.searches = RangeChecks.positive("concurrent searches", searches);
      return this;
    }

    /**
     * Sets the threads that are lent to searches that ask for {@link SearchOptions.Builder#threads
     * several}. They start on first use. Default: one less than the cores.
     */
    public Builder helperThreads(int helpers) {
      this.helpers = RangeChecks.within("helper threads", helpers, 0, RangeChecks.MAX_THREADS);
      return this;
    }

    /**
     * Sets how a helper waits between the steps of a search, and for 0.2 ms after it. It then
     * sleeps, whatever the strategy. Default: it spins for about 0.1 ms, and then yields.
     *
     * @param idling makes a strategy for each helper
     */
    public Builder idleStrategy(Supplier<? extends IdleStrategy> idling) {
      this.idling = Objects.requireNonNull(idling, "idling");
      return this;
    }

    /**
     * Says how much of its files the index can expect to stay in memory. This limits nothing. An
     * index that is larger reads its full vectors from disk document by document, and a warm-up
     * leaves them there. Default: four fifths of the machine's or the container's memory.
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
