package dev.jgem.internal.codebook;

import dev.jgem.internal.kernel.Codes;
import dev.jgem.internal.store.Rows;

/** How well a codebook fits a run of tokens. */
public final class Drift {
  private static final int SAMPLES = 2048;

  private Drift() {}

  /** The mean squared distance of tokens from their centroids, in working space, by a sample. */
  public static double error(Rows tokens, Codes codes, Codebook codebook, long from, long to) {
    float[] token = new float[tokens.dimensions()];
    float[] centroid = new float[token.length];
    long samples = Math.min(SAMPLES, to - from);
    double sum = 0;
    for (int i = 0; i < samples; i++) {
      long picked = from + Sample.pick(i, samples, to - from, 0);
      tokens.read(picked, 1, token, 0);
      codebook.space().enter(token, 1);
      codebook.centroids().rows().read(codes.get(picked), 1, centroid, 0);
      for (int d = 0; d < token.length; d++) {
        sum += (double) (token[d] - centroid[d]) * (token[d] - centroid[d]);
      }
    }
    return sum / (double) Math.max(1, samples);
  }
}
