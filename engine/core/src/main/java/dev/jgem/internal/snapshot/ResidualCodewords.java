package dev.jgem.internal.snapshot;

import static dev.jgem.layout.records.TokenLayout.CODEWORDS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;

/**
 * The residuals' codewords in the form that the kernels take, with two measures of how large
 * residuals are. It does not change after construction, so any thread may read it.
 */
public final class ResidualCodewords {
  /** The number of cluster centres that are sampled to compute {@link #noise}. */
  private static final int SAMPLES = 64;

  /** A codeword is unusually long if its norm exceeds this multiple of the upper quartile. */
  private static final double UNUSUAL_RATIO = 3;

  public final RowBlock[] subspaces;

  /**
   * For each subspace, a bound on the norms of all but its unusually long codewords. Those serve a
   * few very long tokens, and a table that covered them would round all other scores to zero.
   */
  public final float[] usualNorms;

  /**
   * The typical length of a residual divided by that of a cluster centre, both as root mean squares
   * in working space.
   */
  public final float noise;

  ResidualCodewords(Codebook codebook) {
    subspaces = codebook.copyCodewords();
    usualNorms = new float[subspaces.length];
    for (int s = 0; s < subspaces.length; s++) {
      usualNorms[s] = usualNorm(subspaces[s]);
    }
    noise = noise(codebook, subspaces);
  }

  private static float usualNorm(RowBlock subspace) {
    double[] norms = new double[CODEWORDS];
    Arrays.setAll(
        norms,
        i ->
            Math.sqrt(
                RowBlock.squaredNorm(
                    subspace.values, i * SUBSPACE_DIMENSIONS, SUBSPACE_DIMENSIONS)));
    Arrays.sort(norms);
    return (float) Math.min(norms[CODEWORDS - 1], UNUSUAL_RATIO * norms[CODEWORDS * 3 / 4]);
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
