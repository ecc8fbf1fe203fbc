package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.validation.RangeChecks;
import java.util.Objects;
import java.util.function.Consumer;

/** How an index that is open for writing is kept up: linked, compacted and retrained. Immutable. */
public final class WriteOptions {
  final boolean background;
  final int threads;
  final Consumer<Throwable> onFailure;
  final BuildListener listener;
  final ServingOptions serving;
  final Disk disk;

  private WriteOptions(Builder builder) {
    background = builder.background;
    threads = builder.threads;
    onFailure = builder.onFailure;
    listener = builder.listener;
    serving = builder.serving;
    disk = builder.disk;
  }

  /** Returns the options for maintenance in the background, on half the cores. */
  public static WriteOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Collects options. A value out of range throws {@link InvalidInputException}. */
  public static final class Builder {
    Disk disk = Disk.SYSTEM;

    private boolean background = true;
    private int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    private Consumer<Throwable> onFailure =
        failure -> EngineEvents.warn("maintenance failed, and will be tried again", failure);
    private BuildListener listener = (step, done, total) -> {};

    private ServingOptions serving = ServingOptions.defaults();

    private Builder() {}

    /**
     * Sets whether maintenance follows writes by itself. Without it, searches stay right but grow
     * slower and less accurate until {@link Index#maintain} is called. Default: true.
     */
    public Builder background(boolean background) {
      this.background = background;
      return this;
    }

    /** Sets the most threads that maintenance uses. Default: half the cores. */
    public Builder threads(int threads) {
      this.threads = RangeChecks.within("threads", threads, 1, RangeChecks.MAX_THREADS);
      return this;
    }

    /**
     * Sets who hears that background maintenance failed, on its thread. The index is unharmed, and
     * the work is tried again after a growing pause. Default: a warning through {@code
     * System.Logger}.
     */
    public Builder onFailure(Consumer<Throwable> onFailure) {
      this.onFailure = Objects.requireNonNull(onFailure, "onFailure");
      return this;
    }

    /**
     * Sets who hears of the progress of maintenance. It must not write to the index or close it.
     */
    public Builder listener(BuildListener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Sets how the index runs its searches. */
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
