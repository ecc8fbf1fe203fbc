package dev.jgem.internal.operand;

/**
 * Vectors rounded to 16-bit integers, for dot products with vectors of bytes. A SIMD register holds
 * twice as many shorts as floats, and the products are still more precise than the bytes of a
 * {@link ScoreTable}.
 *
 * <p>Products and partial sums may wrap around, so only the final sum must fit in 16 bits. The
 * dimensions are summed in chunks, and each row is scaled so that the sum of every chunk fits.
 *
 * <p>{@link #set} is not thread-safe. Kernels only read the rows.
 */
public final class ShortRows {
  /** The number of dimensions in a chunk, whose products are summed in 16 bits. */
  public static final int CHUNK = 128;

  public static final int CHUNK_PAIRS = CHUNK / 2;

  /**
   * The values, two to an int with the first in the low half. A zero pads an odd dimension, and a
   * SIMD vector of zeros follows the last row.
   */
  public final int[] pairs;

  /** For each row, the factor that converts its integer values back to floats. */
  public final float[] steps;

  public final int pairsPerRow;
  private final int dimensions;

  public ShortRows(int capacity, int dimensions) {
    this.dimensions = dimensions;
    pairsPerRow = Math.ceilDiv(dimensions, 2);
    pairs = new int[Math.multiplyExact(capacity, pairsPerRow) + FloatPanel.NARROW];
    steps = new float[capacity];
  }

  /** Returns the expected squared distance by which rounding moved a row. */
  public float roundingError(int row) {
    return steps[row] * steps[row] * dimensions / 12;
  }

  public int pairsInChunk(int chunk) {
    return Math.min(CHUNK_PAIRS, pairsPerRow - chunk * CHUNK_PAIRS);
  }

  /** Returns the greatest norm of any chunk of the {@code length} values at {@code from}. */
  public static double longestChunk(float[] values, int from, int length) {
    double longest = 0;
    for (int first = from; first < from + length; first += CHUNK) {
      int end = Math.min(from + length, first + CHUNK);
      // Two sums, so that each addition need not wait for the one before.
      double even = 0;
      double odd = (end - first) % 2 == 0 ? 0 : (double) values[end - 1] * values[end - 1];
      for (int i = first; i < end - 1; i += 2) {
        even += (double) values[i] * values[i];
        odd += (double) values[i + 1] * values[i + 1];
      }
      longest = Math.max(longest, even + odd);
    }
    return Math.sqrt(longest);
  }

  /**
   * Rounds the vector that starts at {@code values[from]} into a row. The row may only be
   * multiplied with bytes whose chunks have a norm of at most {@code longestByteChunk}.
   */
  public void set(int row, float[] values, int from, double longestByteChunk) {
    // A chunk's dot product is at most the product of the two norms. Rounding adds at most half
    // the square root of the chunk's dimensions to its norm.
    double maxNorm =
        Short.MAX_VALUE / Math.max(1, longestByteChunk)
            - Math.sqrt(Math.min(CHUNK, dimensions)) / 2;
    double norm = longestChunk(values, from, dimensions);
    double scale = norm == 0 ? 0 : maxNorm / norm;
    double dotWithOriginal = 0;
    long dotWithItself = 0;
    for (int pair = 0; pair < pairsPerRow; pair++) {
      double first = values[from + 2 * pair];
      double second = 2 * pair + 1 < dimensions ? values[from + 2 * pair + 1] : 0;
      double firstRounded = Math.rint(first * scale);
      double secondRounded = Math.rint(second * scale);
      int low = (int) firstRounded;
      int high = (int) secondRounded;
      pairs[row * pairsPerRow + pair] = (low & 0xFFFF) | high << Short.SIZE;
      dotWithOriginal += firstRounded * first + secondRounded * second;
      dotWithItself += (long) low * low + (long) high * high;
    }
    // The step is a least-squares fit rather than 1 / scale. Values of equal magnitude are all
    // rounded in the same direction, and the fit corrects that bias.
    steps[row] = (float) (dotWithOriginal / (double) Math.max(1, dotWithItself));
  }
}
