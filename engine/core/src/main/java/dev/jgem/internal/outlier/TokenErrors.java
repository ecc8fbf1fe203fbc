package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.VectorRows;

/** Compares tokens with their centroids. For one thread at a time. */
final class TokenErrors {
  private final Codebook codebook;
  private final float[] token;
  private final float[] centroid;

  TokenErrors(Codebook codebook) {
    this.codebook = codebook;
    token = new float[codebook.dimensions()];
    centroid = new float[token.length];
  }

  /**
   * The squared distance of a token from its centroid in working space, as {@code CentroidAssigner}
   * has it.
   */
  float error(VectorRows tokens, TokenCodes codes, long index) {
    int code = codes.get(index);
    tokens.read(index, 1, token, 0);
    codebook.space().enter(token, 1);
    codebook.centroids().rows().read(code, 1, centroid, 0);
    for (int d = 0; d < token.length; d++) {
      token[d] -= centroid[d];
    }
    float shortfall = -2 * codebook.centroids().bias(code) - squaredNorm(centroid);
    return squaredNorm(token) + Math.max(0, shortfall);
  }

  /** The logarithm of how many times as long some tokens are as their centroids. */
  double logLengthRatio(VectorRows tokens, TokenCodes codes, long first, int count) {
    WorkingSpace space = codebook.space();
    double ofTokens = Double.MIN_NORMAL;
    double ofCentroids = Double.MIN_NORMAL;
    for (long index = first; index < first + count; index++) {
      tokens.read(index, 1, token, 0);
      codebook.centroids().rows().read(codes.get(index), 1, centroid, 0);
      for (int d = 0; d < token.length; d++) {
        token[d] /= space.scale();
        centroid[d] += space.mean(d) / space.scale();
      }
      ofTokens += squaredNorm(token);
      ofCentroids += squaredNorm(centroid);
    }
    return (Math.log(ofTokens) - Math.log(ofCentroids)) / 2;
  }

  /** Keeps four sums, since a single one would wait for each addition. */
  private static float squaredNorm(float[] values) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int i = 0;
    for (; i + 3 < values.length; i += 4) {
      a += values[i] * values[i];
      b += values[i + 1] * values[i + 1];
      c += values[i + 2] * values[i + 2];
      d += values[i + 3] * values[i + 3];
    }
    for (; i < values.length; i++) {
      a += values[i] * values[i];
    }
    return a + b + c + d;
  }
}
