package dev.jgem.internal.kernel;

import java.util.Arrays;

/**
 * A {@link FloatPanel} rounded to 16-bit integers, for products with rows of bytes. An integer
 * vector holds twice the values of a float one, and the result is still finer than a table's bytes
 * are.
 *
 * <p>Products and sums wrap around, so only a final sum must fit 16 bits. Each lane is scaled so
 * that it does, for one chunk of the dimensions at a time. For one thread at a time to load.
 */
public final class ShortPanel {
  /** The dimensions that are summed in 16 bits. */
  static final int CHUNK = 128;

  /** Indexed by pair of dimensions, then by lane, then by dimension within the pair. */
  final short[] values;

  /** For each lane, what one unit of its values stands for. */
  final float[] steps = new float[FloatPanel.WIDE];

  final int dimensions;
  int width;

  /** Scratch: the squared norm of each lane's chunk in hand, and the greatest one so far. */
  private final double[] squares = new double[FloatPanel.WIDE];

  private final double[] longest = new double[FloatPanel.WIDE];

  public ShortPanel(int dimensions) {
    this.dimensions = dimensions;
    values = new short[Math.ceilDiv(dimensions, 2) * 2 * FloatPanel.WIDE];
  }

  /** The greatest norm of any chunk of a row of bytes. */
  public static double longestChunk(float[] bytes) {
    double longest = 0;
    for (int first = 0; first < bytes.length; first += CHUNK) {
      longest =
          Math.max(
              longest, RowBlock.squaredNorm(bytes, first, Math.min(CHUNK, bytes.length - first)));
    }
    return Math.sqrt(longest);
  }

  /** Rounds a panel, for rows none of whose chunks is longer than {@code longestChunk}. */
  public void load(FloatPanel panel, double longestChunk) {
    width = panel.width();
    // Rounding lengthens a chunk by at most half the root of its dimensions.
    double room =
        Short.MAX_VALUE / Math.max(1, longestChunk) - Math.sqrt(Math.min(CHUNK, dimensions)) / 2;
    Arrays.fill(longest, 0);
    for (int first = 0; first < dimensions; first += CHUNK) {
      Arrays.fill(squares, 0);
      for (int d = first; d < Math.min(dimensions, first + CHUNK); d++) {
        for (int lane = 0; lane < width; lane++) {
          squares[lane] += (double) panel.values[d * width + lane] * panel.values[d * width + lane];
        }
      }
      for (int lane = 0; lane < width; lane++) {
        longest[lane] = Math.max(longest[lane], squares[lane]);
      }
    }
    for (int lane = 0; lane < width; lane++) {
      double scale = longest[lane] == 0 ? 0 : room / Math.sqrt(longest[lane]);
      double onOriginal = 0;
      double onItself = 0;
      for (int d = 0; d < Math.ceilDiv(dimensions, 2) * 2; d++) {
        double rounded = Math.rint(panel.values[d * width + lane] * scale);
        values[(d & ~1) * width + 2 * lane + (d & 1)] = (short) rounded;
        onOriginal += rounded * panel.values[d * width + lane];
        onItself += rounded * rounded;
      }
      // The step of least squares, since values of one size would all be rounded the same way.
      steps[lane] = (float) (onOriginal / Math.max(1, onItself));
    }
  }
}
