package dev.jgem.internal.snapshot;

import static dev.jgem.layout.TokenLayout.CODEWORDS;
import static dev.jgem.layout.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.RowBlock;

/**
 * The residuals' codewords in the form that the kernels take, with two measures of how large
 * residuals are. It does not change after construction, so any thread may read it.
 */
public final class ResidualCodewords {
  /** The number of cluster centres that are sampled to compute {@link #noise}. */
  private static final int SAMPLES = 64;

  public final RowBlock[] subspaces;

  /** For each subspace, the norm of its longest codeword. */
  public final float[] maxNorms;

  /**
   * The typical length of a residual divided by that of a cluster centre, both as root mean squares
   * in working space.
   */
  public final float noise;

  ResidualCodewords(Codebook codebook) {
    subspaces = codebook.copyCodewords();
    maxNorms = new float[subspaces.length];
    for (int s = 0; s < subspaces.length; s++) {
      RowBlock subspace = subspaces[s];
      float longest = 0;
      for (int at = 0; at < CODEWORDS * SUBSPACE_DIMENSIONS; at += SUBSPACE_DIMENSIONS) {
        longest = Math.max(longest, RowBlock.squaredNorm(subspace.values, at, SUBSPACE_DIMENSIONS));
      }
      maxNorms[s] = (float) Math.sqrt(longest);
    }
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
