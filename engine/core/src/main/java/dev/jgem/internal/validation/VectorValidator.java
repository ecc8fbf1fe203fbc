package dev.jgem.internal.validation;

import static dev.jgem.internal.memory.VectorRows.MAX_MAGNITUDE;

import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.internal.store.ScalarQuantiser;
import dev.jgem.layout.records.ScalarLayouts;
import org.jspecify.annotations.Nullable;

/** Validates input vectors, drops their padding rows and normalises them for cosine. Immutable. */
public final class VectorValidator {
  /**
   * The smallest normal float16. A token whose largest value is below this would lose most of its
   * precision in float16.
   */
  private static final float MIN_HALF_MAGNITUDE = 0x1p-14f;

  private final int dimensions;
  private final boolean normalises;
  private final int maxTokens;
  private final Storage storage;

  private VectorValidator(int dimensions, Metric metric, int maxTokens, Storage storage) {
    this.dimensions = dimensions;
    normalises = metric == Metric.COSINE;
    this.maxTokens = maxTokens;
    this.storage = storage;
  }

  public static VectorValidator forDocuments(int dimensions, Metric metric, Storage storage) {
    return new VectorValidator(dimensions, metric, TokenVectors.MAX_DOCUMENT_TOKENS, storage);
  }

  public static VectorValidator forQueries(int dimensions, Metric metric) {
    return new VectorValidator(dimensions, metric, TokenVectors.MAX_QUERY_TOKENS, Storage.F32);
  }

  /**
   * Validates vectors, and returns the number of tokens that are not padding.
   *
   * @param id the document's id for error messages, or null for a query
   */
  public int check(TokenVectors vectors, @Nullable String id) {
    if (vectors.tokens() == 0) {
      throw InputErrors.refusal(id, "it is empty: it has no tokens");
    }
    if (vectors.dimensions() != dimensions) {
      throw InputErrors.refusal(
          id, "it has " + vectors.dimensions() + " dimensions, the index " + dimensions);
    }
    float[] values = TokenValues.of(vectors);
    int tokens = 0;
    for (int row = 0; row < vectors.tokens(); row++) {
      float largest = largestMagnitude(values, row);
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
    if (storage == Storage.I8 && largest < ScalarQuantiser.MIN_MAGNITUDE) {
      throw InputErrors.refusal(
          id,
          "the largest value of token "
              + row
              + ", "
              + largest
              + ", is below "
              + ScalarQuantiser.MIN_MAGNITUDE
              + ", the limit of i8 storage; use f32 storage, or scale the vectors");
    }
    boolean storesFloat16 = storage == Storage.F16 || storage == Storage.COMPACT;
    if (storesFloat16 && (largest > ScalarLayouts.F16_MAX || largest < MIN_HALF_MAGNITUDE)) {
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
   * Copies as {@link #copy(TokenVectors, float[])} does, and returns the array that holds the copy.
   * That is {@code scratch} if it is long enough, and otherwise a new array.
   */
  public float[] copy(TokenVectors vectors, int tokens, float[] scratch) {
    float[] out = scratch.length < tokens * dimensions ? new float[tokens * dimensions] : scratch;
    copy(vectors, out);
    return out;
  }

  /** Copies validated vectors without their padding, and normalises them for cosine. */
  public void copy(TokenVectors vectors, float[] out) {
    float[] values = TokenValues.of(vectors);
    int to = 0;
    for (int row = 0; row < vectors.tokens(); row++) {
      int from = row * dimensions;
      if (!isPadding(values, from)) {
        double gain = normalises ? 1 / norm(values, from) : 1;
        for (int d = 0; d < dimensions; d++) {
          out[to + d] = (float) (values[from + d] * gain);
        }
        to += dimensions;
      }
    }
  }

  /**
   * Returns the largest absolute value in a row. The values are compared as integer bits, which
   * ranks NaN above infinity and lets the JIT compiler vectorise the loop.
   */
  public float largestMagnitude(float[] values, int row) {
    int largest = 0;
    for (int i = row * dimensions; i < (row + 1) * dimensions; i++) {
      largest = Math.max(largest, Float.floatToRawIntBits(values[i]) & Integer.MAX_VALUE);
    }
    return Float.intBitsToFloat(largest);
  }

  private boolean isPadding(float[] values, int from) {
    for (int i = from; i < from + dimensions; i++) {
      if (values[i] != 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the length of a row. In doubles, no float's square overflows or underflows. Four sums
   * let the additions overlap, since each would otherwise wait for the one before.
   */
  private double norm(float[] values, int from) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int end = from + dimensions;
    int i = from;
    for (; i + 3 < end; i += 4) {
      a += (double) values[i] * values[i];
      b += (double) values[i + 1] * values[i + 1];
      c += (double) values[i + 2] * values[i + 2];
      d += (double) values[i + 3] * values[i + 3];
    }
    for (; i < end; i++) {
      a += (double) values[i] * values[i];
    }
    return Math.sqrt(a + b + (c + d));
  }
}
