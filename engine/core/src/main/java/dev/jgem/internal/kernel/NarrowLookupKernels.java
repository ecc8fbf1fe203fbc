package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.NARROW_BYTES;
import static dev.jgem.internal.kernel.VectorShapes.NARROW_SHORTS;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.jgem.layout.TokenLayout;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/**
 * SIMD lookups in score tables whose rows have 16 lanes. {@link WideLookupKernels} duplicates the
 * code for 32 lanes. The two cannot share code, because C2 allocates every vector as an object
 * unless the species is a constant.
 */
final class NarrowLookupKernels {
  private NarrowLookupKernels() {}

  /**
   * Computes qCH. One accumulator is enough, because the loads take longer than the one or two
   * cycles of each {@code max}.
   */
  static int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    MemorySegment rows = table.rows;
    int[] rowOf = table.rowOf;
    ByteVector max = ByteVector.broadcast(NARROW_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      max =
          max.max(
              ByteVector.fromMemorySegment(
                  NARROW_BYTES,
                  rows,
                  (long) rowOf[codes.get(firstToken + i)] * FloatPanel.NARROW,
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
    ByteVector max = ByteVector.broadcast(NARROW_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      int row = rowOf[codes.get(firstToken + i)];
      run[i] = row;
      max =
          max.max(
              ByteVector.fromMemorySegment(
                  NARROW_BYTES, rows, (long) row * FloatPanel.NARROW, LITTLE_ENDIAN));
    }
    ByteVector floor =
        max.lanewise(VectorOperators.SSUB, ByteVector.fromArray(NARROW_BYTES, table.margin, 0));
    int[] marks = out.marks;
    for (int i = 0; i < count; i++) {
      marks[i] =
          (int)
              floor
                  .lt(
                      ByteVector.fromMemorySegment(
                          NARROW_BYTES, rows, (long) run[i] * FloatPanel.NARROW, LITTLE_ENDIAN))
                  .toLong();
    }
    out.takeMarked(firstToken, count);
  }

  /**
   * Adds the codeword scores of four subspaces to the sums of every picked token, for one SIMD
   * vector of lanes that starts at {@code lane}. Works for tables of either width.
   */
  static void addCodewords(MemorySegment rows, int width, TokenPicks picks, int word, int lane) {
    int shift = Integer.numberOfTrailingZeros(2 * width);
    long first = ((long) word * Integer.BYTES * TokenLayout.CODEWORDS * 2 * width) + 2L * lane;
    int count = picks.count;
    int[] numbers = picks.codewords;
    short[] sums = picks.sums;
    for (int i = 0, at = lane; i < count; i++, at += width) {
      int packed = numbers[word * count + i];
      ShortVector.fromArray(NARROW_SHORTS, sums, at)
          .add(
              ShortVector.fromMemorySegment(
                  NARROW_SHORTS, rows, first + ((long) (packed & 0xFF) << shift), LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  NARROW_SHORTS,
                  rows,
                  first + ((long) (0x100 | ((packed >>> 8) & 0xFF)) << shift),
                  LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  NARROW_SHORTS,
                  rows,
                  first + ((long) (0x200 | ((packed >>> 16) & 0xFF)) << shift),
                  LITTLE_ENDIAN))
          .add(
              ShortVector.fromMemorySegment(
                  NARROW_SHORTS,
                  rows,
                  first + ((long) (0x300 | (packed >>> 24)) << shift),
                  LITTLE_ENDIAN))
          .intoArray(sums, at);
    }
  }
}
