package dev.jgem;

import dev.jgem.internal.validation.InputErrors;
import dev.jgem.layout.ScalarLayouts;
import org.jspecify.annotations.Nullable;

/** The door of an index: checks users' vectors, drops their padding, and normalises for cosine. */
final class VectorValidator {
  /** The largest score, of 1,024 tokens of 4,096 such values, still fits a float. */
  private static final float MAX_MAGNITUDE = 1e15f;

  /**
   * A token whose largest value is below the least normal float16 would lose most of its digits.
   */
  private static final float MIN_HALF_MAGNITUDE = 0x1p-14f;

  private final int dimensions;
  private final boolean normalises;
  private final int maxTokens;
  private final boolean toHalves;

  private VectorValidator(int dimensions, Metric metric, int maxTokens, boolean toHalves) {
    this.dimensions = dimensions;
    normalises = metric == Metric.COSINE;
    this.maxTokens = maxTokens;
    this.toHalves = toHalves;
  }

  static VectorValidator forDocuments(int dimensions, Metric metric, Storage storage) {
    return new VectorValidator(
        dimensions, metric, TokenVectors.MAX_DOCUMENT_TOKENS, storage != Storage.F32);
  }

  static VectorValidator forQueries(int dimensions, Metric metric) {
    return new VectorValidator(dimensions, metric, TokenVectors.MAX_QUERY_TOKENS, false);
  }

  /** Checks a document's vectors, or a query's if {@code id} is null, and counts the tokens. */
  int check(TokenVectors vectors, @Nullable String id) {
    if (vectors.tokens() == 0) {
      throw InputErrors.refusal(id, "it is empty: it has no tokens");
    }
    if (vectors.dimensions() != dimensions) {
      throw InputErrors.refusal(
          id, "it has " + vectors.dimensions() + " dimensions, the index " + dimensions);
    }
    int tokens = 0;
    for (int row = 0; row < vectors.tokens(); row++) {
      float largest = largestMagnitude(vectors.values(), row);
      if (largest != 0) {
        checkMagnitude(largest, row, id);
        if (++tokens > maxTokens) {
          throw InputErrors.refusal(
              id, "it has more than " + maxTokens + " tokens, which is the limit");
        }
      }
    }
    if (tokens == 0) {
      throw InputErrors.refusal(id, "it is empty: all its rows are zero, which is padding");
    }
    return tokens;
  }

  private void checkMagnitude(float largest, int row, @Nullable String id) {
    if (!Float.isFinite(largest)) {
      throw InputErrors.refusal(
          id, "token " + row + " holds " + (Float.isNaN(largest) ? "NaN" : "infinity"));
    }
    if (normalises) {
      return;
    }
    if (largest > MAX_MAGNITUDE) {
      throw InputErrors.refusal(
          id, "token " + row + " holds " + largest + "; the limit is " + MAX_MAGNITUDE);
    }
    if (toHalves && (largest > ScalarLayouts.F16_MAX || largest < MIN_HALF_MAGNITUDE)) {
      throw InputErrors.refusal(
          id,
          "the largest value of token "
              + row
              + ", "
              + largest
              + ", is outside the range of float16; use f32 storage, or scale the vectors");
    }
  }

  /**
   * As {@link #copy(TokenVectors, float[])}, into {@code scratch} or, if need be, a longer array.
   */
  float[] copy(TokenVectors vectors, int tokens, float[] scratch) {
    float[] out = scratch.length < tokens * dimensions ? new float[tokens * dimensions] : scratch;
    copy(vectors, out);
    return out;
  }

  /** Copies the rows of checked vectors that are not padding. */
  void copy(TokenVectors vectors, float[] out) {
    float[] values = vectors.values();
    int to = 0;
    for (int row = 0; row < vectors.tokens(); row++) {
      if (largestMagnitude(values, row) != 0) {
        int from = row * dimensions;
        double gain = normalises ? 1 / norm(values, from) : 1;
        for (int d = 0; d < dimensions; d++) {
          out[to + d] = (float) (values[from + d] * gain);
        }
        to += dimensions;
      }
    }
  }

  /** Compares bits, which puts NaN above infinity and lets the compiler use SIMD. */
  float largestMagnitude(float[] values, int row) {
    int largest = 0;
    for (int i = row * dimensions; i < (row + 1) * dimensions; i++) {
      largest = Math.max(largest, Float.floatToRawIntBits(values[i]) & Integer.MAX_VALUE);
    }
    return Float.intBitsToFloat(largest);
  }

  /** In doubles, where the square of no float overflows or vanishes. */
  private double norm(float[] values, int from) {
    double sum = 0;
    for (int i = from; i < from + dimensions; i++) {
      sum += (double) values[i] * values[i];
    }
    return Math.sqrt(sum);
  }
}
