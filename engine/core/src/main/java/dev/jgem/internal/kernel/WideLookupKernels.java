package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.WIDE_BYTES;
import static dev.jgem.internal.kernel.VectorShapes.WIDE_SHORTS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.jgem.layout.TokenLayout;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The lookups of {@link NarrowLookupKernels} for rows of 32 lanes. They are used on processors
 * whose SIMD registers hold a whole row.
 */
final class WideLookupKernels {
  private WideLookupKernels() {}

  /**
   * Computes qCH. One accumulator is enough, because the loads take longer than the one or two
   * cycles of each {@code max}.
   */
  static int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    MemorySegment rows = table.rows;
    int[] rowOf = table.rowOf;
    ByteVector max = ByteVector.broadcast(WIDE_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      max =
          max.max(
              ByteVector.fromMemorySegment(
                  WIDE_BYTES,
                  rows,
                  (long) rowOf[codes.get(firstToken + i)] * FloatPanel.WIDE,
                  LITTLE_ENDIAN));
    }
    ShortVector pairs = max.reinterpretAsShorts();
    ShortVector low = pairs.lanewise(VectorOperators.LSHL, 8).lanewise(VectorOperators.ASHR, 8);
    return low.add(pairs.lanewise(VectorOperators.ASHR, 8)).reduceLanes(VectorOperators.ADD);
  }

  static void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    MemorySegment rows = table.rows;
    int[] rowOf = table.rowOf;
    int[] run = out.run;
    ByteVector max = ByteVector.broadcast(WIDE_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      int row = rowOf[codes.get(firstToken + i)];
      run[i] = row;
      max =
          max.max(
              ByteVector.fromMemorySegment(
                  WIDE_BYTES, rows, (long) row * FloatPanel.WIDE, LITTLE_ENDIAN));
    }
    ByteVector floor =
        max.lanewise(VectorOperators.SSUB, ByteVector.fromArray(WIDE_BYTES, table.margin, 0));
    int[] marks = out.marks;
    for (int i = 0; i < count; i++) {
      marks[i] =
          (int)
              floor
                  .lt(
                      ByteVector.fromMemorySegment(
                          WIDE_BYTES, rows, (long) run[i] * FloatPanel.WIDE, LITTLE_ENDIAN))
                  .toLong();
    }
    out.takeMarked(firstToken, count);
  }

  static void addCodewords(MemorySegment rows, TokenPicks picks, int word) {
    int width = FloatPanel.WIDE;
    int shift = Integer.numberOfTrailingZeros(2 * width);
    long first = ((long) word * Integer.BYTES * TokenLayout.CODEWORDS * 2 * width);
    int count = picks.count;
    int[] numbers = picks.codewords;
    short[] sums = picks.sums;
    for (int i = 0, at = 0; i < count; i++, at += width) {
      int packed = numbers[word * count + i];
      ShortVector.fromArray(WIDE_SHORTS, sums, at)
          .add(
              ShortVector.fromMemorySegment(
                  WIDE_SHORTS, rows, first + ((long) (packed & 0xFF) << shift), LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  WIDE_SHORTS,
                  rows,
                  first + ((long) (0x100 | ((packed >>> 8) & 0xFF)) << shift),
                  LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  WIDE_SHORTS,
                  rows,
                  first + ((long) (0x200 | ((packed >>> 16) & 0xFF)) << shift),
                  LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  WIDE_SHORTS,
                  rows,
                  first + ((long) (0x300 | (packed >>> 24)) << shift),
                  LITTLE_ENDIAN))
          .intoArray(sums, at);
    }
  }
}
