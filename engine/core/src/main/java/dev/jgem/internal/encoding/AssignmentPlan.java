package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link CentroidAssigner} searches a codebook. Any thread may use an instance.
 *
 * @param cells the cells of the thorough search
 * @param hubs the hubs of the quick search that comes first, or null if there is none
 * @param maxHubError the squared distance from its centroid up to which a token keeps the result of
 *     the quick search. A token that missed its centroid shows it by a larger distance.
 */
public record AssignmentPlan(
    Codebook codebook, CentroidCells cells, @Nullable HubMap hubs, float maxHubError) {
  /** The number of tokens on which the quick search is compared with the thorough one. */
  private static final int TRIAL_TOKENS = 4096;

  /** Making a {@link HubMap} pays only for at least this many tokens for each centroid. */
  private static final int MIN_TOKENS_PER_CENTROID = 8;

  /** The mean share of a token's squared distance that may be due to the quick search's misses. */
  private static final double MAX_LOSS = 0.003;

  /** The hubs are used only if they take the work down to this share. */
  private static final double MAX_COST_SHARE = 0.8;

  /** Returns a plan that needs no preparation, for few tokens. */
  public static AssignmentPlan ofClusters(Codebook codebook) {
    return new AssignmentPlan(codebook, CentroidCells.ofClusters(codebook), null, 0);
  }

  /**
   * Returns the plan that assigns the tokens, which are in working space, most cheaply. A trial on
   * a sample of them decides how far the hubs can be trusted, and whether they help at all.
   */
  public static AssignmentPlan cheapest(
      Codebook codebook, VectorRows tokens, BuildThreads parallel) {
    CentroidCells cells = CentroidCells.cheapest(codebook, parallel);
    AssignmentPlan thorough = new AssignmentPlan(codebook, cells, null, 0);
    double hubShare = HubMap.cost(codebook) / cells.cost();
    if (hubShare > MAX_COST_SHARE / 2
        || tokens.count() < (long) MIN_TOKENS_PER_CENTROID * codebook.centroidCount()) {
      return thorough;
    }
    HubMap hubs = new HubMap(codebook, cells.clusters(), parallel);
    VectorRows sample = RowSubset.spread(tokens, TRIAL_TOKENS, 0);
    TokenSampler.pageInIfSparse(sample, tokens);
    float[] quickErrors =
        new AssignmentPlan(codebook, cells, hubs, Float.MAX_VALUE).errors(sample, parallel);
    float limit = maxTrustedError(quickErrors, thorough.errors(sample, parallel));
    long repeated =
        IntStream.range(0, quickErrors.length).filter(i -> quickErrors[i] > limit).count();
    return hubShare + (double) repeated / quickErrors.length <= MAX_COST_SHARE
        ? new AssignmentPlan(codebook, cells, hubs, limit)
        : thorough;
  }

  /** Returns the squared distance of each of a few tokens, in working space, from its centroid. */
  public float[] errors(VectorRows sample, BuildThreads parallel) {
    float[] errors = new float[(int) sample.count()];
    CentroidAssigner.assignAll(
        this,
        sample,
        parallel,
        (assigner, first, count) -> {
          for (int i = 0; i < count; i++) {
            errors[(int) first + i] = assigner.error(i);
          }
        });
    return errors;
  }

  /**
   * Returns the largest error up to which the quick search loses no more than {@link #MAX_LOSS}.
   * Losses are relative, so that those in a tight group of tokens count as much as any others.
   */
  static float maxTrustedError(float[] quick, float[] thorough) {
    int[] nearestFirst =
        IntStream.range(0, quick.length)
            .boxed()
            .sorted(Comparator.comparingDouble(token -> quick[token]))
            .mapToInt(Integer::intValue)
            .toArray();
    double loss = 0;
    float trusted = 0;
    for (int rank = 0; rank < nearestFirst.length; rank++) {
      int token = nearestFirst[rank];
      loss += quick[token] > thorough[token] ? 1 - thorough[token] / quick[token] : 0;
      if (loss > MAX_LOSS * quick.length || quick[token] > CellSearch.SECOND_PASS_ERROR) {
        break;
      }
      // Copies of one token have equal errors, and can only be trusted together.
      if (rank + 1 == nearestFirst.length || quick[nearestFirst[rank + 1]] > quick[token]) {
        trusted = quick[token];
      }
    }
    return trusted;
  }

  /** Returns the greatest norm of any chunk of any bytes that a token is multiplied with. */
  double longestChunk() {
    return Math.max(cells.longestChunk(), hubs == null ? 0 : hubs.longestChunk());
  }
}
