package dev.jgem.internal.store;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScaledByteLayout.PEAK;
import static dev.jgem.layout.records.ScaledByteLayout.SCALE_AT;
import static dev.jgem.layout.records.ScaledByteLayout.VALUES_AT;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.records.ScaledByteLayout;
import java.lang.foreign.MemorySegment;

/**
 * Quantises token vectors to the records of I8 storage. Only one thread may use an instance.
 *
 * <p>The bytes are the values, rounded to steps of 1/127 of the largest magnitude. The scale is not
 * that step, but the factor that restores the vector's length. The error is then almost orthogonal
 * to the vector, so it matters least for the query tokens that match the vector best. In a narrow
 * cone, this leaves a third of the step's error in dot products.
 *
 * <p>Quantising a decoded vector gives the same record again, bit for bit. Its bytes are the same
 * because its largest byte is 127. Under cosine, the scale follows from the bytes alone. Under the
 * other metrics, the scale has so few bits that decoding is exact.
 */
public final class ScalarQuantiser {
  /**
   * The lower limit on a token's largest magnitude. It keeps the scale well above the subnormal
   * floats, which lack precision.
   */
  public static final float MIN_MAGNITUDE = 1e-30f;

  /**
   * The unit of a scale's last bit. A byte has seven bits, so its product with a scale is exact.
   */
  private static final int SCALE_UNIT = 1 << 7;

  /**
   * The bounds on a scale. They keep a decoded vector within the limits on input, which restoring
   * its length could otherwise make it cross.
   */
  private static final float MIN_SCALE = shorten(MIN_MAGNITUDE / PEAK, SCALE_UNIT);

  private static final float MAX_SCALE = shorten(VectorRows.MAX_MAGNITUDE / PEAK, -1);

  private final int dimensions;
  private final boolean unitLength;
  private final byte[] bytes;
  private final MemorySegment record;

  ScalarQuantiser(int dimensions, MetricCode metric) {
    this.dimensions = dimensions;
    unitLength = metric == MetricCode.COSINE;
    bytes = new byte[ScaledByteLayout.recordBytes(dimensions)];
    record = MemorySegment.ofArray(bytes);
  }

  /** Returns whether a record can have this scale. */
  public static boolean isPossibleScale(float scale) {
    return scale >= MIN_SCALE && scale <= MAX_SCALE;
  }

  /**
   * Quantises a validated row, and replaces its values with the decoded ones. Returns the row's
   * record, in a buffer that the next call overwrites.
   */
  MemorySegment quantiseInPlace(float[] rows, int row) {
    int from = row * dimensions;
    float largest = 0;
    for (int d = 0; d < dimensions; d++) {
      largest = Math.max(largest, Math.abs(rows[from + d]));
    }
    double gain = (double) PEAK / largest;
    double valueSquares = 0;
    int byteSquares = 0;
    for (int d = 0; d < dimensions; d++) {
      double value = rows[from + d];
      int rounded = (int) Math.rint(value * gain);
      bytes[VALUES_AT + d] = (byte) rounded;
      valueSquares += value * value;
      byteSquares += rounded * rounded;
    }
    float scale = scale(valueSquares, byteSquares);
    record.set(F32, SCALE_AT, scale);
    for (int d = 0; d < dimensions; d++) {
      rows[from + d] = bytes[VALUES_AT + d] * scale;
    }
    return record;
  }

  private float scale(double valueSquares, int byteSquares) {
    if (unitLength) {
      return (float) (1 / Math.sqrt(byteSquares));
    }
    float exact = (float) Math.sqrt(valueSquares / byteSquares);
    return Math.clamp(shorten(exact, SCALE_UNIT / 2), MIN_SCALE, MAX_SCALE);
  }

  /** Adds {@code bias} to a positive float's bits, and then clears those below the scale's unit. */
  private static float shorten(float value, int bias) {
    return Float.intBitsToFloat((Float.floatToRawIntBits(value) + bias) & -SCALE_UNIT);
  }
}
