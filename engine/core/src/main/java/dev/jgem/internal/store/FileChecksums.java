package dev.jgem.internal.store;

import java.lang.foreign.MemorySegment;
import java.util.zip.CRC32C;

/** Computes the CRC-32C of large files in steps, and of growing files incrementally. */
public final class FileChecksums {
  /** The CRC-32C polynomial in reflected form: the highest bit is the coefficient of x^0. */
  private static final int POLYNOMIAL = 0x82F63B78;

  private static final int X_TO_THE_8 = 1 << 23;
  private static final long STEP_BYTES = 1 << 24;

  private FileChecksums() {}

  /** Returns the checksum. Runs {@code checkCancelled}, which may throw, before each step. */
  static int of(MemorySegment bytes, Runnable checkCancelled) {
    CRC32C crc = new CRC32C();
    for (long at = 0; at < bytes.byteSize(); at += STEP_BYTES) {
      checkCancelled.run();
      crc.update(bytes.asSlice(at, Math.min(STEP_BYTES, bytes.byteSize() - at)).asByteBuffer());
    }
    return (int) crc.getValue();
  }

  public static int of(byte[] bytes, int from, int length) {
    return of(MemorySegment.ofArray(bytes).asSlice(from, length), () -> {});
  }

  /**
   * Returns the checksum of earlier bytes followed by {@code more}, given only the checksum of the
   * earlier bytes. {@link CRC32C} cannot resume from a stored value, so this multiplies that value
   * by x^(8 * length) modulo the polynomial, and adds the checksum of the new bytes.
   */
  static int extend(int checksum, byte[] more, int from, int length) {
    int shifted = checksum;
    int power = X_TO_THE_8;
    for (int left = length; left != 0; left >>= 1) {
      shifted = (left & 1) == 0 ? shifted : multiply(shifted, power);
      power = multiply(power, power);
    }
    return shifted ^ of(more, from, length);
  }

  private static int multiply(int a, int b) {
    int product = 0;
    for (int bits = a, term = b; bits != 0; bits <<= 1) {
      product ^= term & (bits >> 31);
      term = (term >>> 1) ^ (POLYNOMIAL & -(term & 1));
    }
    return product;
  }
}
