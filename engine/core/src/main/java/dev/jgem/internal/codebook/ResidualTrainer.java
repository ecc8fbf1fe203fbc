package dev.jgem.internal.codebook;

import static dev.jgem.layout.TokenLayout.CODEWORDS;
import static dev.jgem.layout.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.store.HalfRows;
import dev.jgem.internal.store.Parallel;
import dev.jgem.internal.store.Rows;
import dev.jgem.layout.TokenLayout;
import java.lang.foreign.Arena;
import java.util.List;

/** Trains the product quantiser of the residuals: k-means in each subspace. */
final class ResidualTrainer {
  private static final int SAMPLES = 128 * CODEWORDS;
  private static final int ROUNDS = 12;

  private ResidualTrainer() {}

  /** Sets the codewords of a codebook whose centroids are final. */
  static void train(Codebook codebook, Rows sample, long seed, Parallel parallel) {
    Rows tokens = Subset.spread(sample, SAMPLES, seed + 1);
    int subspaces = TokenLayout.subspaces(codebook.dimensions());
    try (Arena arena = Arena.ofShared()) {
      HalfRows[] parts = new HalfRows[subspaces];
      for (int s = 0; s < subspaces; s++) {
        parts[s] = HalfRows.allocate(arena, tokens.count(), SUBSPACE_DIMENSIONS);
      }
      splitResiduals(codebook, tokens, parts, parallel);
      parallel.forEach(
          "training residuals",
          subspaces,
          (worker, s) -> {
            KMeans codewords = KMeans.fromRandomPoints(parts[(int) s], CODEWORDS, seed + s);
            codebook.setCodewords((int) s, codewords.iterate(ROUNDS).centres.values);
          });
    }
  }

  private static void splitResiduals(
      Codebook codebook, Rows tokens, HalfRows[] parts, Parallel parallel) {
    int dimensions = codebook.dimensions();
    List<Assigner> assigners =
        Assigner.perWorker(
            codebook, Cells.ofClusters(codebook), tokens.count(), parallel.threads());
    int batch = assigners.getFirst().capacity();
    parallel.forEach(
        Math.ceilDiv(tokens.count(), batch),
        (worker, item) -> {
          Assigner assigner = assigners.get(worker);
          int count = (int) Math.min(batch, tokens.count() - item * batch);
          tokens.read(item * batch, count, assigner.rows, 0);
          assigner.assign(count);
          float[] residual = new float[parts.length * SUBSPACE_DIMENSIONS];
          for (int token = 0; token < count; token++) {
            codebook.centroids().rows().read(assigner.codes[token], 1, residual, 0);
            for (int d = 0; d < dimensions; d++) {
              residual[d] = assigner.rows[token * dimensions + d] - residual[d];
            }
            for (int s = 0; s < parts.length; s++) {
              parts[s].write(item * batch + token, residual, s);
            }
          }
        });
  }
}
