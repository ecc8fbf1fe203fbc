package dev.jgem.internal.operand;

import java.util.Arrays;

/**
 * Up to 32 rows of a {@link ShortRows}, transposed as in a {@link FloatPanel}, for dot products
 * with a {@link ByteRowBlock}. Not thread-safe. Kernels only read a panel.
 */
public final class ShortPanel {
  /** Laid out as in a {@link FloatPanel}, but each int holds the values of two dimensions. */
  public final int[] pairs;

  /** For each lane, the factor that converts its integer values back to floats; 0 if unused. */
  public final float[] steps = new float[FloatPanel.WIDE];

  public int width;
  public int count;

  public ShortPanel(int dimensions) {
    pairs = new int[Math.ceilDiv(dimensions, 2) * FloatPanel.WIDE];
  }

  /** Prepares the panel for {@code count} vectors. The caller must then {@link #set} each one. */
  public void reset(int count) {
    this.count = count;
    width = FloatPanel.widthFor(count);
    Arrays.fill(steps, 0);
  }

  /** Puts one of the rows into a lane. */
  public void set(int lane, ShortRows rows, int row) {
    int from = row * rows.pairsPerRow;
    int to = offset(0, lane);
    for (int pair = 0; pair < rows.pairsPerRow; pair++) {
      pairs[to + pair * FloatPanel.NARROW] = rows.pairs[from + pair];
    }
    steps[lane] = rows.steps[row];
  }

  public int offset(int pair, int lane) {
    return FloatPanel.offset(pairs.length, pair, lane);
  }

  public int width() {
    return width;
  }
}
