package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.ByteCoding;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/** Looks at the start of an array of bytes for signs that they are not plain numbers. */
final class ByteVectors {
  private static final int SAMPLE_VALUES = 1 << 14;
  private static final int MIN_SAMPLE_VALUES = 32;

  /** Random bytes have a standard deviation of 74. Quantised values cluster, and have far less. */
  private static final double PACKED_DEVIATION = 64;

  /** The most bytes that the signs of the usual 128 dimensions take. */
  private static final int PACKED_WIDTH = 16;

  private ByteVectors() {}

  /** Refuses bytes that are almost surely packed bits, and warns of those that may be misread. */
  static void check(StoredArray array, ReadSettings settings) throws IOException {
    if (!array.type().isBytes()) {
      return;
    }
    boolean unsigned = array.type().kind() == ArrayType.Kind.UNSIGNED;
    ByteCoding coding = settings.bytes();
    if (!unsigned && coding.packedBits() && coding.offset() == null) {
      settings
          .log()
          .warn(
              array.origin()
                  + ": took the bits of its int8 as they are; for the \"binary\" of Sentence Transformers, give --byte-offset=-128");
    }
    ByteBuffer sample = ByteBuffer.allocate((int) Math.min(SAMPLE_VALUES, array.dataBytes()));
    if (!coding.isUnset() || sample.capacity() < MIN_SAMPLE_VALUES) {
      return;
    }
    try (StoredArray.Values values = array.opener().open()) {
      values.read(0, sample);
    }
    // Zeros are left out, because they may be padding.
    int[] numbers =
        IntStream.range(0, sample.capacity())
            .map(i -> unsigned ? sample.get(i) & 0xFF : sample.get(i))
            .filter(n -> n != 0)
            .toArray();
    double mean = IntStream.of(numbers).average().orElse(0);
    double deviation =
        Math.sqrt(
            IntStream.of(numbers).mapToDouble(n -> (n - mean) * (n - mean)).average().orElse(0));
    if (deviation > PACKED_DEVIATION) {
      String doubt =
          "holds "
              + array.type().describe()
              + ", which look like packed sign bits; give --packed-bits if they are, or --byte-offset 0 if they are numbers";
      if (unsigned && array.type().shape().getLast() <= PACKED_WIDTH) {
        throw InputFiles.invalid(array.origin(), doubt);
      }
      settings.log().warn(array.origin() + ": " + doubt);
    } else if (unsigned && Math.abs(mean - 128) < 16) {
      settings
          .log()
          .warn(
              array.origin()
                  + ": took its uint8 as they are, but they lie around 128; if 128 stands for zero, give --byte-offset 128");
    }
  }
}
