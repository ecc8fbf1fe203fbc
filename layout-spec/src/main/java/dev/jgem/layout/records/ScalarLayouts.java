package dev.jgem.layout.records;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.ValueLayout;

/** The scalar types of every file: little-endian, and read with no alignment check. */
public final class ScalarLayouts {
  public static final ValueLayout.OfByte I8 = ValueLayout.JAVA_BYTE;
  public static final ValueLayout.OfChar U16 =
      ValueLayout.JAVA_CHAR_UNALIGNED.withOrder(LITTLE_ENDIAN);
  public static final ValueLayout.OfInt I32 =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);
  public static final ValueLayout.OfLong I64 =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(LITTLE_ENDIAN);

  /** The bits of an IEEE 754 binary16. */
  public static final ValueLayout.OfShort F16 =
      ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(LITTLE_ENDIAN);

  public static final ValueLayout.OfFloat F32 =
      ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(LITTLE_ENDIAN);

  /** The largest finite {@link #F16}. */
  public static final float F16_MAX = 65_504f;

  /**
   * The size of a cache line. Headers and sections start on multiples of this size, so that rows do
   * not straddle cache lines.
   */
  public static final int LINE_BYTES = 64;

  private ScalarLayouts() {}

  public static long offset(MemoryLayout struct, String field) {
    return struct.byteOffset(MemoryLayout.PathElement.groupElement(field));
  }

  public static long toLine(long bytes) {
    return Math.ceilDiv(bytes, LINE_BYTES) * LINE_BYTES;
  }
}
