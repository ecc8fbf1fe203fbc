package dev.jgem.capacity;

import dev.jgem.Storage;
import dev.jgem.capacity.internal.plan.CapacityEstimate;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What a corpus needs in one storage mode, as a {@link CapacityPlanner} estimates it. Sizes are
 * totals over all shards unless a method says otherwise. A plan is immutable.
 */
public final class CapacityPlan {
  private final CapacityEstimate estimate;
  private final long tokens;
  private final long machineMemoryBytes;

  CapacityPlan(CapacityEstimate estimate, long tokens, long machineMemoryBytes) {
    this.estimate = estimate;
    this.tokens = tokens;
    this.machineMemoryBytes = machineMemoryBytes;
  }

  /** Returns the storage mode that this plan is for. */
  public Storage storage() {
    return estimate.storage();
  }

  /** Returns the number of token vectors in the corpus. */
  public long tokens() {
    return tokens;
  }

  /** Returns the memory that the plan assumes each machine has, in bytes. */
  public long machineMemoryBytes() {
    return machineMemoryBytes;
  }

  /**
   * Returns the number of shards, each for a machine of its own. This is the smallest number at
   * which a shard fits in 80% of a machine's memory and, if any number does, meets the p99.
   */
  public int shards() {
    return estimate.shards();
  }

  /** Returns the size of the index in bytes, which is also the memory it needs for full speed. */
  public long diskBytes() {
    return estimate.diskBytes();
  }

  /** Returns the disk space that the build needs at its peak, in bytes. */
  public long buildDiskBytes() {
    return estimate.buildDiskBytes();
  }

  /** Returns the bytes that must stay in the page cache, because every search reads them widely. */
  public long residentBytes() {
    return estimate.residentBytes();
  }

  /** Returns the working memory that each running search needs on one shard, in bytes. */
  public long scratchBytesPerSearch() {
    return estimate.scratchBytes();
  }

  /** Returns the times and cores, or nothing for a plan from {@link CapacityPlanner#planSizes}. */
  public Optional<Performance> performance() {
    return Optional.ofNullable(estimate.times()).map(Performance::new);
  }

  /**
   * Returns a phrase for each estimate of performance that lies outside what the model was fitted
   * to. The phrases are for people to read, and their wording may change.
   */
  public List<String> extrapolations() {
    return estimate.extrapolated();
  }

  /** Returns the figures for a log. The format may change. */
  @Override
  public String toString() {
    return estimate.toString();
  }

  /**
   * The times and cores of a plan. They assume the default search options, an index that is in
   * memory, and a machine like this one for each shard.
   */
  public static final class Performance {
    private final CapacityEstimate.Times times;

    private Performance(CapacityEstimate.Times times) {
      this.times = times;
    }

    /** Returns the seconds that this machine would take to build all the shards. */
    public double buildSeconds() {
      return times.buildSeconds();
    }

    /** Returns the mean latency of a search in one shard, in milliseconds, without queueing. */
    public double meanMillis() {
      return times.meanMillis();
    }

    /** Returns the p99 latency of a search in one shard, in milliseconds, without queueing. */
    public double p99Millis() {
      return times.p99Millis();
    }

    /** Returns whether {@link #p99Millis} is within the planner's target, or true without one. */
    public boolean meetsP99() {
      return times.meetsP99();
    }

    /**
     * Returns the cores that serve the planner's rate within its p99, over all shards. The result
     * is empty if no rate was set, or if the p99 cannot be met.
     */
    public OptionalLong cores() {
      return times.cores() > 0 ? OptionalLong.of(times.cores()) : OptionalLong.empty();
    }

    /** Returns the figures for a log. The format may change. */
    @Override
    public String toString() {
      return times.toString();
    }
  }
}
