package dev.jgem.internal.kernel;

import java.util.Arrays;

/**
 * A {@link FloatPanel} rounded to 16-bit integers, for dot products with rows of bytes. A SIMD
 * register holds twice as many shorts as floats, and the products are still more precise than the
 * bytes of a {@link ScoreTable}.
 *
 * <p>Products and partial sums may wrap around, so only the final sum must fit in 16 bits. The
 * dimensions are summed in chunks, and each lane is scaled so that the sum of every chunk fits.
 *
 * <p>{@link #load} is not thread-safe. Kernels only read a panel.
 */
public final class ShortPanel {
  /** The number of dimensions in a chunk, whose products are summed in 16 bits. */
  static final int CHUNK = 128;

  /** Indexed by pair of dimensions, then by lane, then by dimension within the pair. */
  final short[] values;

  /** For each lane, the factor that converts its integer values back to floats. */
  final float[] steps = new float[FloatPanel.WIDE];

  final int dimensions;
  int width;

  /** Scratch: for each lane, the squared norm of the current chunk. */
  private final double[] squares = new double[FloatPanel.WIDE];

  /** Scratch: for each lane, the greatest squared norm of any chunk so far. */
  private final double[] longest = new double[FloatPanel.WIDE];

  public ShortPanel(int dimensions) {
    this.dimensions = dimensions;
    values = new short[Math.ceilDiv(dimensions, 2) * 2 * FloatPanel.WIDE];
  }

  /** Returns the greatest norm of any chunk of a row, whose byte values are given as floats. */
  public static double longestChunk(float[] bytes) {
    double longest = 0;
    for (int first = 0; first < bytes.length; first += CHUNK) {
      longest =
          Math.max(
              longest, RowBlock.squaredNorm(bytes, first, Math.min(CHUNK, bytes.length - first)));
    }
    return Math.sqrt(longest);
  }

  /**
   * Fills this panel by rounding {@code panel}. The result may only be multiplied with rows whose
   * chunks have a norm of at most {@code longestChunk}.
   */
  public void load(FloatPanel panel, double longestChunk) {
    width = panel.width();
    // A chunk's dot product is at most the product of the two norms. Rounding adds at most half
    // the square root of the chunk's dimensions to its norm.
    double maxNorm =
        Short.MAX_VALUE / Math.max(1, longestChunk) - Math.sqrt(Math.min(CHUNK, dimensions)) / 2;
    Arrays.fill(longest, 0);
    for (int first = 0; first < dimensions; first += CHUNK) {
      Arrays.fill(squares, 0);
      for (int d = first; d < Math.min(dimensions, first + CHUNK); d++) {
        for (int lane = 0; lane < width; lane++) {
          squares[lane] += (double) panel.values[panel.offset(d, lane)] * panel.values[panel.offset(d, lane)];
        }
      }
      for (int lane = 0; lane < width; lane++) {
        longest[lane] = Math.max(longest[lane], squares[lane]);
      }
    }
    for (int lane = 0; lane < width; lane++) {
      double scale = longest[lane] == 0 ? 0 : maxNorm / Math.sqrt(longest[lane]);
      double dotWithOriginal = 0;
      double dotWithItself = 0;
      for (int d = 0; d < Math.ceilDiv(dimensions, 2) * 2; d++) {
        double rounded = Math.rint(panel.values[panel.offset(d, lane)] * scale);
        values[(d & ~1) * width + 2 * lane + (d & 1)] = (short) rounded;
        dotWithOriginal += rounded * panel.values[panel.offset(d, lane)];
        dotWithItself += rounded * rounded;
      }
      // The step is a least-squares fit rather than 1 / scale. Values of equal magnitude are all
      // rounded in the same direction, and the fit corrects that bias.
      steps[lane] = (float) (dotWithOriginal / Math.max(1, dotWithItself));
    }
  }
}
