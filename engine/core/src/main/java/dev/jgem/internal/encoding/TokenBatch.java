package dev.jgem.internal.encoding;

import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortRows;

/**
 * The tokens that a {@link CentroidAssigner} is working on, with the best centroid that each has
 * met so far. Tokens are named by their positions in the batch. Not thread-safe.
 */
final class TokenBatch {
  /** The tokens, in working space. */
  final float[] rows;

  final ShortRows rounded;
  final BestLanes best;
  private final int dimensions;
  private final float[] squaredNorms;

  TokenBatch(int capacity, int dimensions) {
    this.dimensions = dimensions;
    rows = new float[capacity * dimensions];
    rounded = new ShortRows(capacity, dimensions);
    best = new BestLanes(capacity, dimensions);
    squaredNorms = new float[capacity];
  }

  int capacity() {
    return squaredNorms.length;
  }

  /** Rounds a token that is in {@link #rows}, and forgets the best centroid of its position. */
  void prepare(int token, double longestChunk) {
    rounded.set(token, rows, token * dimensions, longestChunk);
    squaredNorms[token] = RowBlock.squaredNorm(rows, token * dimensions, dimensions);
    forgetBest(token);
  }

  void forgetBest(int token) {
    best.scores[token] = Float.NEGATIVE_INFINITY;
    // A token that overflows in working space beats no score, and keeps this label.
    best.labels[token] = 0;
  }

  float squaredNorm(int token) {
    return squaredNorms[token];
  }

  /**
   * Returns a token's squared distance from its best centroid, as the search's products gave it.
   */
  float roughError(int token) {
    return squaredNorms[token] - 2 * best.scores[token];
  }

  /**
   * Keeps those of the first {@code count} tokens whose rough error is over {@code limit} at the
   * start of the array, and returns their number.
   */
  int keepFarTokens(int[] tokens, int count, float limit) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      tokens[kept] = tokens[i];
      kept += roughError(tokens[i]) > limit ? 1 : 0;
    }
    return kept;
  }
}
