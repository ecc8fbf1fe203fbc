package dev.jgem.capacity.internal.plan;

import dev.jgem.GraphKind;
import dev.jgem.Storage;
import dev.jgem.layout.ShardList;
import dev.jgem.layout.records.DocumentLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a corpus needs in one storage mode. The disk and resident sizes are totals over all shards.
 *
 * @param times null without a calibration
 * @param extrapolated the ways in which the corpus lies outside what the time model was fitted to
 */
public record CapacityEstimate(
    Storage storage,
    int shards,
    long diskBytes,
    long buildDiskBytes,
    long residentBytes,
    long scratchBytes,
    @Nullable Times times,
    List<String> extrapolated) {
  /**
   * The share of a machine's memory that a shard may fill. The rest is for the heap, the searches'
   * working memory and the system.
   */
  private static final double USABLE_MEMORY = 0.8;

  /** The time that a new JVM spends compiling the build's code. */
  private static final double START_SECONDS = 5;

  /** A build is assumed to speed up by the number of threads raised to this power. */
  private static final double THREAD_POWER = 0.85;

  /**
   * Times with the index in memory, and each shard on a machine like this one.
   *
   * @param buildSeconds the time to build all shards on this one machine
   * @param cores for all shards together, or 0 if there is no rate or the p99 cannot be met
   */
  public record Times(
      double buildSeconds, double meanMillis, double p99Millis, boolean meetsP99, long cores) {}

  /**
   * Chooses the smallest number of shards at which each fits a machine's memory and, if any number
   * does, meets the p99.
   */
  public static CapacityEstimate of(
      CorpusShape corpus, Storage storage, ServingTarget target, @Nullable Calibration machine) {
    int shards = (int) Math.ceilDiv(corpus.documents(), DocumentLayout.MAX_DOCUMENTS);
    int maxShards = Math.clamp(corpus.documents(), shards, Math.max(shards, ShardList.MAX_SHARDS));
    while (shards < maxShards && !fits(ShardSizes.of(corpus, storage, shards), target)) {
      shards++;
    }
    for (int more = shards; machine != null && more <= maxShards; more++) {
      if (CostModel.P99_OVER_MEAN
              * meanMillis(ShardSizes.of(corpus, storage, more), storage, machine)
          <= target.p99Millis()) {
        shards = more;
        break;
      }
    }
    ShardSizes each = ShardSizes.of(corpus, storage, shards);
    return new CapacityEstimate(
        storage,
        shards,
        shards * each.diskBytes(),
        shards * each.buildDiskBytes(),
        shards * each.residentBytes(),
        each.scratchBytes(),
        machine == null ? null : times(each, shards, storage, target, machine),
        machine == null ? List.of() : extrapolated(corpus, each, shards, target));
  }

  private static boolean fits(ShardSizes shard, ServingTarget target) {
    return (double) shard.diskBytes() <= USABLE_MEMORY * (double) target.memoryBytes();
  }

  private static double meanMillis(ShardSizes shard, Storage storage, Calibration machine) {
    return Objects.requireNonNull(machine.searchMillis().get(storage))
        * CostModel.searchGrowth(shard.shape());
  }

  private static Times times(
      ShardSizes shard, int shards, Storage storage, ServingTarget target, Calibration machine) {
    double speedUp =
        Math.pow(
            (double) Runtime.getRuntime().availableProcessors() / Calibration.THREADS,
            THREAD_POWER);
    double build =
        machine.buildSlowness()
            * (START_SECONDS + CostModel.buildSeconds(shard.shape(), shards) / speedUp);
    double mean = meanMillis(shard, storage, machine);
    double p99 = CostModel.P99_OVER_MEAN * mean;
    boolean meets = p99 <= target.p99Millis();
    return new Times(
        build,
        mean,
        p99,
        meets,
        meets && target.rate() > 0
            ? shards * QueueingModel.cores(target.rate(), mean, target.p99Millis())
            : 0);
  }

  private static List<String> extrapolated(
      CorpusShape corpus, ShardSizes shard, int shards, ServingTarget target) {
    List<String> reasons = new ArrayList<>();
    if (shard.shape().tokens() > CostModel.MAX_FITTED_TOKENS) {
      reasons.add("times, for more than 200 million tokens in an index");
    }
    if (corpus.tokensPerDocument() < 100 || corpus.tokensPerDocument() > 1000) {
      reasons.add("times, for documents outside 100 to 1,000 tokens");
    }
    if (corpus.dimensions() != 128) {
      reasons.add("how times grow, at other than 128 dimensions");
    }
    if (corpus.graph() == GraphKind.PAPER) {
      reasons.add("build time, for the paper's graph");
    }
    if (Runtime.getRuntime().availableProcessors() > Calibration.THREADS) {
      reasons.add("build time, on more than two cores");
    }
    if (shards > 1) {
      reasons.add("latency, which is one shard's, without the network or the wait for the slowest");
    }
    if (shards > 1024) {
      reasons.add("shards, of which one Spark build makes at most 1,024");
    }
    if (!fits(shard, target)) {
      reasons.add("latency, since even so many shards do not fit in memory");
    }
    if (target.rate() > 0) {
      reasons.add("cores, which come from queueing theory; jgem bench --p99 measures them");
    }
    return List.copyOf(reasons);
  }
}
