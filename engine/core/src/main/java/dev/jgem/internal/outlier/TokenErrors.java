package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;

/**
 * Measures how far tokens differ from their centroids. One thread at a time may use an instance.
 */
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
   * Returns a token's squared distance from its centroid in working space. As in {@code
   * CentroidAssigner}, the distance includes the amount by which the centroid's squared norm falls
   * short of its tokens' mean squared norm.
   */
  float error(VectorRows tokens, TokenCodes codes, long index) {
    int code = codes.get(index);
    tokens.read(index, 1, token, 0);
    codebook.space().convertInPlace(token, 1);
    codebook.centroids().rows().read(code, 1, centroid, 0);
    for (int d = 0; d < token.length; d++) {
      token[d] -= centroid[d];
    }
    float shortfall = -2 * codebook.centroids().bias(code) - squaredNorm(centroid);
    return squaredNorm(token) + Math.max(0, shortfall);
  }

  /**
   * Returns the residual of the token whose {@link #error} was just computed. The next call of
   * another method overwrites it.
   */
  float[] residual() {
    return token;
  }

  /**
   * Returns the logarithm of the ratio of some tokens' root mean square length to that of their
   * centroids.
   */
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

  /** Uses four accumulators, because with one each addition would wait for the previous one. */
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
