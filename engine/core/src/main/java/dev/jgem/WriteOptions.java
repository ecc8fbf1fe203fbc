package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.validation.RangeChecks;
import java.time.Duration;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Options for an index that is open for writing. Most of them control maintenance, which links new
 * documents into the graph and compacts or retrains the index when that is due. Immutable.
 */
public final class WriteOptions {
  final boolean background;
  final int threads;
  final long timeoutNanos;
  final Consumer<Throwable> onFailure;
  final BuildListener listener;
  final ServingOptions serving;
  final Disk disk;

  private WriteOptions(Builder builder) {
    background = builder.background;
    threads = builder.threads;
    timeoutNanos = builder.timeoutNanos;
    onFailure = builder.onFailure;
    listener = builder.listener;
    serving = builder.serving;
    disk = builder.disk;
  }

  /** Returns the default options, which run maintenance in the background on half the cores. */
  public static WriteOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Describes the options for display. The format may change between releases. */
  @Override
  public String toString() {
    return new StringJoiner(", ", "WriteOptions[", "]")
        .add("background=" + background)
        .add("threads=" + threads)
        .add("servingOptions=" + serving)
        .toString();
  }

  /**
   * Builds {@link WriteOptions}. A setter throws {@link InvalidInputException} for a value that is
   * out of range. Not thread-safe.
   */
  public static final class Builder {
    /** The file system to write to. Only tests replace it. */
    Disk disk = Disk.SYSTEM;

    private boolean background = true;
    private long timeoutNanos = Long.MAX_VALUE;
    private int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    private Consumer<Throwable> onFailure =
        failure -> EngineEvents.warn("maintenance failed, and will be tried again", failure);
    private BuildListener listener = (step, done, total) -> {};

    private ServingOptions serving = ServingOptions.defaults();

    private Builder() {}

    /**
     * Sets whether maintenance runs automatically in the background after writes. If it does not,
     * searches still see every write, but become slower and lose recall until {@link
     * Index#maintain} is called. Default: true.
     */
    public Builder background(boolean background) {
      this.background = background;
      return this;
    }

    /**
     * Sets the maximum number of threads that maintenance uses, and that encode added documents,
     * from 1 to 1,024. Default: half the number of cores, and at least 1.
     */
    public Builder threads(int threads) {
      this.threads = RangeChecks.within("threads", threads, 1, RangeChecks.MAX_THREADS);
      return this;
    }

    /**
     * Sets how long a write may wait for another one to end. After that it throws {@link
     * IndexLockedException}, and nothing of it is applied. Default: no limit.
     */
    public Builder timeout(Duration timeout) {
      timeoutNanos = Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
      return this;
    }

    /**
     * Sets the handler for failures of background maintenance, which is called on a background
     * thread that all indexes share. A failure does not damage the index, and the work is retried
     * after a pause that grows with each failure. Default: log a warning through {@link
     * System.Logger}.
     */
    public Builder onFailure(Consumer<Throwable> onFailure) {
      this.onFailure = Objects.requireNonNull(onFailure, "onFailure");
      return this;
    }

    /**
     * Sets the listener for the progress of maintenance. The listener must not write to the index
     * or close it. Default: none.
     */
    public Builder listener(BuildListener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Sets the limits on the index's searches. Default: {@link ServingOptions#defaults}. */
    public Builder servingOptions(ServingOptions options) {
      serving = Objects.requireNonNull(options, "options");
      return this;
    }

    /** Returns the options. */
    public WriteOptions build() {
      return new WriteOptions(this);
    }
  }
}
