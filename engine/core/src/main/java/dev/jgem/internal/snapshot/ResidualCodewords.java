package dev.jgem.internal.snapshot;

import static dev.jgem.layout.TokenLayout.CODEWORDS;
import static dev.jgem.layout.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.RowBlock;

/** The residuals' codewords, ready for the kernels, and what they say about a residual's size. */
public final class ResidualCodewords {
  /** Centroids to look at when an index opens. */
  private static final int SAMPLES = 64;

  public final RowBlock[] subspaces;

  /** No decoded residual is longer. */
  public final float maxNorm;

  /** The spread of tokens around their centroids, over the spread of the clusters. */
  public final float noise;

  ResidualCodewords(Codebook codebook) {
    subspaces = codebook.copyCodewords();
    double squaredBound = 0;
    for (RowBlock subspace : subspaces) {
      float longest = 0;
      for (int at = 0; at < CODEWORDS * SUBSPACE_DIMENSIONS; at += SUBSPACE_DIMENSIONS) {
        longest = Math.max(longest, RowBlock.squaredNorm(subspace.values, at, SUBSPACE_DIMENSIONS));
      }
      squaredBound += longest;
    }
    maxNorm = (float) Math.sqrt(squaredBound);
    noise = noise(codebook, subspaces);
  }

  private static float noise(Codebook codebook, RowBlock[] subspaces) {
    double residuals = 0;
    for (RowBlock subspace : subspaces) {
      residuals += RowBlock.squaredNorm(subspace.values, 0, subspace.values.length) / CODEWORDS;
    }
    double clusters = 1e-12;
    float[] row = new float[codebook.dimensions()];
    for (long i = 0; i < SAMPLES; i++) {
      codebook.clusters().rows().read(i * codebook.clusterCount() / SAMPLES, 1, row, 0);
      clusters += RowBlock.squaredNorm(row, 0, row.length) / SAMPLES;
    }
    return (float) Math.sqrt(residuals / clusters);
  }
}
