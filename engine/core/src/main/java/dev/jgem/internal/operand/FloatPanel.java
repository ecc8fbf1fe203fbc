package dev.jgem.internal.operand;

import dev.jgem.layout.records.TokenLayout;
import java.util.Arrays;

/**
 * Up to 32 vectors, usually query tokens, transposed so that each vector occupies one SIMD lane.
 * The dot products with another vector (a "row") then need no sum across lanes, and the maximum
 * over several rows is taken lane by lane.
 *
 * <p>Not thread-safe. Kernels only read a panel.
 */
public final class FloatPanel {
  /** The lanes of a narrow panel. Every panel's width is a multiple of this on any hardware. */
  public static final int NARROW = 16;

  public static final int WIDE = 32;

  /**
   * Indexed by strip of {@link #NARROW} lanes, then dimension, then lane within the strip. A kernel
   * thus steps through the dimensions by a constant, which lets C2 move its bounds checks out of
   * the loop. Unused lanes, and dimensions that pad a subspace, are 0.
   */
  public final float[] values;

  private final int dimensions;
  private int width = NARROW;
  private int count;

  public FloatPanel(int dimensions) {
    this.dimensions = dimensions;
    values = new float[TokenLayout.subspaces(dimensions) * TokenLayout.SUBSPACE_DIMENSIONS * WIDE];
  }

  /** Returns the number of lanes needed for {@code count} vectors, including padding. */
  public static int widthFor(int count) {
    return Math.ceilDiv(count, NARROW) * NARROW;
  }

  /** Prepares the panel for {@code count} vectors. The caller must then {@link #set} each one. */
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
    int to = offset(0, lane);
    for (int d = 0; d < dimensions; d++) {
      values[to + d * NARROW] = rows[from + d];
    }
  }

  /** Returns the position of a value. The lane's next dimension is {@link #NARROW} further. */
  public int offset(int dimension, int lane) {
    return offset(values.length, dimension, lane);
  }

  /** Returns the position of a value in any array of this length that has a panel's layout. */
  static int offset(int length, int dimension, int lane) {
    return (lane < NARROW ? lane : length / 2 + lane - NARROW) + dimension * NARROW;
  }

  /** Fills the panel with {@code count} consecutive rows of a matrix. */
  public void load(float[] rows, int firstRow, int count) {
    reset(count);
    for (int lane = 0; lane < count; lane++) {
      set(lane, rows, firstRow + lane);
    }
  }

  /** Returns the norm of one lane's vector within the dimensions {@code [from, to)}. */
  public float norm(int lane, int from, int to) {
    double squares = 0;
    for (int d = from; d < to; d++) {
      squares += (double) values[offset(d, lane)] * values[offset(d, lane)];
    }
    return (float) Math.sqrt(squares);
  }

  public int width() {
    return width;
  }

  public int count() {
    return count;
  }
}
