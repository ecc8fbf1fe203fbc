package dev.jgem.io.internal.items;

import java.util.stream.IntStream;

/** Looks at the first values of vectors of bytes for signs that they are not plain numbers. */
public final class ByteHints {
  private static final int MIN_SAMPLE_VALUES = 32;

  /** Random bytes have a standard deviation of 74. Quantised values cluster, and have far less. */
  private static final double PACKED_DEVIATION = 64;

  /** The bytes that the signs of the usual 128 dimensions take. */
  private static final int PACKED_WIDTH = 16;

  private ByteHints() {}

  /**
   * Refuses bytes that are almost surely packed bits, and warns of those that may be misread.
   *
   * @param width the number of bytes in a token
   */
  public static void check(
      String origin, int[] sample, boolean unsigned, long width, ReadSettings settings) {
    ByteCoding coding = settings.bytes();
    if (!unsigned && coding.packedBits() && coding.offset() == null) {
      settings
          .log()
          .warn(
              origin
                  + ": took the bits of its int8 as they are; for the \"binary\" of Sentence Transformers, give --byte-offset=-128");
    }
    // Zeros are left out, because they may be padding.
    int[] numbers = IntStream.of(sample).filter(number -> number != 0).toArray();
    if (!coding.isUnset() || numbers.length < MIN_SAMPLE_VALUES) {
      return;
    }
    double mean = IntStream.of(numbers).average().orElseThrow();
    double variance =
        IntStream.of(numbers).mapToDouble(n -> (n - mean) * (n - mean)).average().orElseThrow();
    if (Math.sqrt(variance) > PACKED_DEVIATION) {
      String doubt =
          "has "
              + width
              + " bytes for each token, which look like packed sign bits; give --packed-bits if they are, or --byte-offset 0 if they are numbers";
      if (unsigned && width <= PACKED_WIDTH) {
        throw InputFiles.invalid(origin, doubt);
      }
      settings.log().warn(origin + ": " + doubt);
    } else if (unsigned && Math.abs(mean - 128) < 16) {
      settings
          .log()
          .warn(
              origin
                  + ": took its uint8 as they are, but they lie around 128; if 128 stands for zero, give --byte-offset 128");
    }
  }
}
