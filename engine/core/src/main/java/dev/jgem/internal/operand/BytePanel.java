package dev.jgem.internal.operand;

import java.util.Arrays;

/**
 * Any number of vectors of signed bytes, transposed so that each occupies one SIMD lane, for dot
 * products with {@link ShortRows}. Each lane has a label, by which {@code Kernels.raiseBest}
 * reports it.
 *
 * <p>{@link #set} is not thread-safe. Kernels only read a panel.
 */
public final class BytePanel {
  /** The lanes are stored in strips of this many, so that a kernel reads a strip in order. */
  public static final int STRIP = FloatPanel.NARROW;

  /** Indexed by strip, then pair of dimensions, then lane, then dimension within the pair. */
  public final byte[] values;

  /** For each lane, the factor that converts its integer values back to floats. */
  public final float[] steps;

  /** For each lane, the bias of its dot products. It is negative infinity in an unused lane. */
  public final float[] bias;

  public final int[] labels;
  private final int pairsPerLane;

  public BytePanel(int lanes, int dimensions) {
    int width = FloatPanel.widthFor(lanes);
    pairsPerLane = Math.ceilDiv(dimensions, 2);
    values = new byte[Math.multiplyExact(width, 2 * pairsPerLane)];
    steps = new float[width];
    bias = new float[width];
    Arrays.fill(bias, Float.NEGATIVE_INFINITY);
    labels = new int[lanes];
  }

  /** Puts a row of a block, with its step and its bias, into a lane. */
  public void set(int lane, int label, ByteRowBlock rows, int row) {
    int first = offset(lane);
    for (int d = 0; d < rows.dimensions; d++) {
      values[first + (d & ~1) * STRIP + (d & 1)] = rows.values[row * rows.dimensions + d];
    }
    steps[lane] = rows.steps[row];
    bias[lane] = rows.bias[row];
    labels[lane] = label;
  }

  /** Returns about how much of the heap the panel takes. */
  public long bytes() {
    return values.length + 3L * Float.BYTES * steps.length;
  }

  /** Returns the position of a lane's first pair. Each later pair is {@code 2 * STRIP} further. */
  public int offset(int lane) {
    return 2 * (lane / STRIP * STRIP * pairsPerLane + lane % STRIP);
  }
}
