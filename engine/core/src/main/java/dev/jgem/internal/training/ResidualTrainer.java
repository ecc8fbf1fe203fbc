package dev.jgem.internal.training;

import static dev.jgem.layout.records.TokenLayout.CODEWORDS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.AssignmentPlan;
import dev.jgem.internal.encoding.CentroidAssigner;
import dev.jgem.internal.encoding.KMeans;
import dev.jgem.internal.encoding.RowSubset;
import dev.jgem.internal.encoding.TokenSampler;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.Arena;

/** Trains the product quantiser of the residuals: k-means in each subspace. */
public final class ResidualTrainer {
  private static final int SAMPLES = 128 * CODEWORDS;
  private static final int ROUNDS = 12;

  /**
   * With fewer tokens for each centroid, the centroids overfit: the residuals of the training
   * tokens are then unlike those of later tokens.
   */
  private static final int MIN_TOKENS_PER_CENTROID = 8;

  private static final int MIN_TOKENS_PER_CODEWORD = 16;

  /**
   * The largest fraction of the residuals' energy (sum of squares) that may remain as quantisation
   * error if the codewords are to count as fitting. Good codewords leave about a tenth.
   */
  private static final double MAX_ERROR_LEFT = 1.0 / 3;

  /**
   * A floor for the residuals' energy, as a fraction of the tokens' variance. Smaller residuals
   * have little effect on scores, however badly they are quantised.
   */
  private static final double HARMLESS_ENERGY = 0.1;

  private ResidualTrainer() {}

  /**
   * Returns whether {@code tokens} tokens are enough to train codewords that also fit later tokens.
   */
  public static boolean hasEnough(long tokens, int centroids) {
    return tokens
        >= Math.max(
            (long) MIN_TOKENS_PER_CENTROID * centroids, MIN_TOKENS_PER_CODEWORD * CODEWORDS);
  }

  /**
   * Returns whether a codebook's codewords quantise the residuals of {@code tokens} well enough.
   * The tokens are ones that the codewords were not trained on.
   */
  public static boolean fits(Codebook codebook, VectorRows tokens, BuildThreads parallel) {
    RowBlock[] codewords = codebook.copyCodewords();
    double energy = 0;
    double remainingError = 0;
    try (Arena arena = Arena.ofShared()) {
      VectorRows sample =
          TokenSampler.draw(
              tokens,
              (int) Math.min(tokens.count(), SAMPLES / 8),
              codebook.space(),
              0,
              parallel,
              arena);
      HalfRows[] parts = splitResiduals(codebook, sample, parallel, arena);
      float[] part = new float[(int) sample.count() * SUBSPACE_DIMENSIONS];
      for (int s = 0; s < parts.length; s++) {
        parts[s].read(0, (int) sample.count(), part, 0);
        energy += RowBlock.squaredNorm(part, 0, part.length);
        for (float error :
            new KMeans(parts[s], codewords[s], CODEWORDS, 0).assign(parallel).errors) {
          remainingError += error;
        }
      }
      double spread =
          Math.min(1, TokenSampler.measure(tokens, 0).scale() / codebook.space().scale());
      double harmless = HARMLESS_ENERGY * spread * spread * (double) sample.count();
      return remainingError <= MAX_ERROR_LEFT * Math.max(energy, harmless);
    }
  }

  /**
   * Trains and stores the codewords of a codebook whose centroids are final. The sample must be in
   * working space.
   */
  static void train(Codebook codebook, VectorRows sample, long seed, BuildThreads parallel) {
    VectorRows tokens = RowSubset.spread(sample, SAMPLES, seed + 1);
    int subspaces = TokenLayout.subspaces(codebook.dimensions());
    try (Arena arena = Arena.ofShared()) {
      HalfRows[] parts = splitResiduals(codebook, tokens, parallel, arena);
      parallel.forEach(
          "training residuals",
          subspaces,
          (worker, s) -> {
            KMeans codewords = KMeans.fromRandomPoints(parts[(int) s], CODEWORDS, seed + s);
            codebook.setCodewords((int) s, codewords.iterate(ROUNDS).centres.values);
          });
    }
  }

  /** Returns the tokens' residuals, as a matrix for each subspace. */
  private static HalfRows[] splitResiduals(
      Codebook codebook, VectorRows tokens, BuildThreads parallel, Arena arena) {
    int dimensions = codebook.dimensions();
    HalfRows[] parts = new HalfRows[TokenLayout.subspaces(dimensions)];
    for (int s = 0; s < parts.length; s++) {
      parts[s] = HalfRows.allocate(arena, tokens.count(), SUBSPACE_DIMENSIONS);
    }
    CentroidAssigner.assignAll(
        AssignmentPlan.ofClusters(codebook),
        tokens,
        parallel,
        (assigner, first, count) -> {
          float[] residual = new float[parts.length * SUBSPACE_DIMENSIONS];
          for (int token = 0; token < count; token++) {
            codebook.centroids().rows().read(assigner.codes[token], 1, residual, 0);
            for (int d = 0; d < dimensions; d++) {
              residual[d] = assigner.rows[token * dimensions + d] - residual[d];
            }
            for (int s = 0; s < parts.length; s++) {
              parts[s].write(first + token, residual, s);
            }
          }
        });
    return parts;
  }
}
