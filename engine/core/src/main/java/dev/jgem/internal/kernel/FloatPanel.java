package dev.jgem.internal.kernel;

import dev.jgem.layout.TokenLayout;
import java.util.Arrays;

/**
 * Up to 32 vectors, transposed so that each is one SIMD lane. A product with a row then needs no
 * sum across lanes, and a maximum over rows is lane by lane. For one thread at a time.
 */
public final class FloatPanel {
  /** Every width is a multiple of this, whatever the hardware. */
  public static final int NARROW = 16;

  public static final int WIDE = 32;

  /** Indexed by dimension, then lane. Unused lanes, and dimensions that pad a subspace, are 0. */
  final float[] values;

  private final int dimensions;
  private int width = NARROW;
  private int count;

  public FloatPanel(int dimensions) {
    this.dimensions = dimensions;
    values = new float[TokenLayout.subspaces(dimensions) * TokenLayout.SUBSPACE_DIMENSIONS * WIDE];
  }

  /** The lanes that {@code count} vectors take. */
  public static int widthFor(int count) {
    return Math.ceilDiv(count, NARROW) * NARROW;
  }

  /** Makes room for {@code count} vectors, each of which the caller then sets. */
  public void reset(int count) {
    if (count != width || count != this.count) {
      Arrays.fill(values, 0);
    }
    this.count = count;
    width = widthFor(count);
  }

  /** Puts row {@code row} of the matrix {@code rows} into a lane. */
  public void set(int lane, float[] rows, int row) {
    int from = row * dimensions;
    for (int d = 0, to = lane; d < dimensions; d++, to += width) {
      values[to] = rows[from + d];
    }
  }

  /** Takes {@code count} consecutive rows of a matrix. */
  public void load(float[] rows, int firstRow, int count) {
    reset(count);
    for (int lane = 0; lane < count; lane++) {
      set(lane, rows, firstRow + lane);
    }
  }

  public int width() {
    return width;
  }

  public int count() {
    return count;
  }
}
