package dev.jgem.cli.plan;

import dev.jgem.Storage;
import dev.jgem.layout.DocumentLayout;
import dev.jgem.layout.ShardList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a corpus needs in one storage mode. Sizes are of all shards together.
 *
 * @param times null without a calibration
 * @param extrapolated how it lies outside what the model of times was fitted to
 */
public record Plan(
    Storage storage,
    int shards,
    long diskBytes,
    long buildDiskBytes,
    long residentBytes,
    long scratchBytes,
    @Nullable Times times,
    List<String> extrapolated) {
  /** The rest of a machine's memory is for the heap, the scratch and the system. */
  private static final double USABLE_MEMORY = 0.8;

  /** What a JVM spends compiling the build. */
  private static final double START_SECONDS = 6;

  /** The power of the number of threads by which a build is taken to speed up. */
  private static final double THREAD_POWER = 0.85;

  /**
   * Times with the index in memory, and each shard on a machine like this one.
   *
   * @param buildSeconds of all shards on this one machine
   * @param cores for all shards together, or 0 if there is no rate or the p99 cannot be met
   */
  public record Times(
      double buildSeconds, double meanMillis, double p99Millis, boolean meetsP99, long cores) {}

  /** Takes the fewest shards of which each fits a machine's memory and, if any can, the p99. */
  public static Plan of(Corpus corpus, Storage storage, Goal goal, @Nullable Calibration machine) {
    int shards = (int) Math.ceilDiv(corpus.documents(), DocumentLayout.MAX_DOCUMENTS);
    int most = Math.clamp(corpus.documents(), shards, Math.max(shards, ShardList.MAX_SHARDS));
    while (shards < most && !fits(Sizes.of(corpus, storage, shards), goal)) {
      shards++;
    }
    for (int more = shards; machine != null && more <= most; more++) {
      if (CostModel.P99_OVER_MEAN * meanMillis(Sizes.of(corpus, storage, more), storage, machine)
          <= goal.p99Millis()) {
        shards = more;
        break;
      }
    }
    Sizes each = Sizes.of(corpus, storage, shards);
    return new Plan(
        storage,
        shards,
        shards * each.diskBytes(),
        shards * each.buildDiskBytes(),
        shards * each.residentBytes(),
        each.scratchBytes(),
        machine == null ? null : times(each, shards, storage, goal, machine),
        machine == null ? List.of() : extrapolated(corpus, each, shards, goal));
  }

  private static boolean fits(Sizes shard, Goal goal) {
    return (double) shard.diskBytes() <= USABLE_MEMORY * (double) goal.memoryBytes();
  }

  private static double meanMillis(Sizes shard, Storage storage, Calibration machine) {
    return Objects.requireNonNull(machine.searchMillis().get(storage))
        * CostModel.searchGrowth(shard.shape());
  }

  private static Times times(
      Sizes shard, int shards, Storage storage, Goal goal, Calibration machine) {
    double speedUp =
        Math.pow(
            (double) Runtime.getRuntime().availableProcessors() / Calibration.THREADS,
            THREAD_POWER);
    double build =
        machine.buildSlowness()
            * (START_SECONDS + CostModel.buildSeconds(shard.shape(), shards) / speedUp);
    double mean = meanMillis(shard, storage, machine);
    double p99 = CostModel.P99_OVER_MEAN * mean;
    boolean meets = p99 <= goal.p99Millis();
    return new Times(
        build,
        mean,
        p99,
        meets,
        meets && goal.rate() > 0
            ? shards * Queueing.cores(goal.rate(), mean, goal.p99Millis())
            : 0);
  }

  private static List<String> extrapolated(Corpus corpus, Sizes shard, int shards, Goal goal) {
    List<String> reasons = new ArrayList<>();
    if (shard.shape().tokens() > CostModel.MAX_FITTED_TOKENS) {
      reasons.add("times, for more than 100 million tokens in an index");
    }
    if (corpus.tokensPerDocument() < 100 || corpus.tokensPerDocument() > 1000) {
      reasons.add("times, for documents outside 100 to 1,000 tokens");
    }
    if (corpus.dimensions() != 128) {
      reasons.add("how times grow, at other than 128 dimensions");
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
    if (!fits(shard, goal)) {
      reasons.add("latency, since even so many shards do not fit in memory");
    }
    if (goal.rate() > 0) {
      reasons.add("cores, which come from queueing theory; jgem bench --p99 measures them");
    }
    return List.copyOf(reasons);
  }
}
