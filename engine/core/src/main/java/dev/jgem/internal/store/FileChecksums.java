package dev.jgem.internal.store;

import java.lang.foreign.MemorySegment;
import java.util.zip.CRC32C;

/** CRC-32C of files that are large, or that grow. */
public final class FileChecksums {
  /** Bits are reflected: the highest stands for x to the power of 0. */
  private static final int POLYNOMIAL = 0x82F63B78;

  private static final int X_TO_THE_8 = 1 << 23;
  private static final long STEP_BYTES = 1 << 24;

  private FileChecksums() {}

  static int of(MemorySegment bytes, Runnable nowAndThen) {
    CRC32C crc = new CRC32C();
    for (long at = 0; at < bytes.byteSize(); at += STEP_BYTES) {
      nowAndThen.run();
      crc.update(bytes.asSlice(at, Math.min(STEP_BYTES, bytes.byteSize() - at)).asByteBuffer());
    }
    return (int) crc.getValue();
  }

  public static int of(byte[] bytes, int from, int length) {
    return of(MemorySegment.ofArray(bytes).asSlice(from, length), () -> {});
  }

  /** The checksum of some bytes and then more, which {@link CRC32C} cannot resume from a value. */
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
