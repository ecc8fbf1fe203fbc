package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.NARROW_BYTES;
import static dev.jgem.layout.TokenLayout.CODEWORDS;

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
    byte[] rows = table.rows;
    int[] rowOf = table.rowOf;
    ByteVector max = ByteVector.broadcast(NARROW_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      max =
          max.max(
              ByteVector.fromArray(
                  NARROW_BYTES, rows, rowOf[codes.get(firstToken + i)] * FloatPanel.NARROW));
    }
    ShortVector pairs = max.reinterpretAsShorts();
    ShortVector low = pairs.lanewise(VectorOperators.LSHL, 8).lanewise(VectorOperators.ASHR, 8);
    return low.add(pairs.lanewise(VectorOperators.ASHR, 8)).reduceLanes(VectorOperators.ADD);
  }

  static void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    byte[] rows = table.rows;
    int[] rowOf = table.rowOf;
    int[] run = out.run;
    ByteVector max = ByteVector.broadcast(NARROW_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      int row = rowOf[codes.get(firstToken + i)];
      run[i] = row;
      max = max.max(ByteVector.fromArray(NARROW_BYTES, rows, row * FloatPanel.NARROW));
    }
    ByteVector floor =
        max.lanewise(VectorOperators.SSUB, ByteVector.fromArray(NARROW_BYTES, table.margin, 0));
    int[] marks = out.marks;
    for (int i = 0; i < count; i++) {
      marks[i] =
          (int)
              floor
                  .lt(ByteVector.fromArray(NARROW_BYTES, rows, run[i] * FloatPanel.NARROW))
                  .toLong();
    }
    ResidualKernels.takeMarked(out, firstToken, count);
  }

  /** Sums the codeword rows of one group of subspaces, for every picked token. */
  static void sumGroup(byte[] rows, TokenPicks picks, int group) {
    int first = group * TokenPicks.GROUP * CODEWORDS * FloatPanel.NARROW;
    int count = picks.count;
    long[] numbers = picks.codewords;
    byte[] sums = picks.groupSums;
    for (int i = 0; i < count; i++) {
      int low = (int) numbers[group * count + i];
      int high = (int) (numbers[group * count + i] >>> 32);
      ByteVector.fromArray(NARROW_BYTES, rows, first + (low & 0xFF) * FloatPanel.NARROW)
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES,
                  rows,
                  first + (CODEWORDS + ((low >>> 8) & 0xFF)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES,
                  rows,
                  first + (2 * CODEWORDS + ((low >>> 16) & 0xFF)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES, rows, first + (3 * CODEWORDS + (low >>> 24)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES, rows, first + (4 * CODEWORDS + (high & 0xFF)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES,
                  rows,
                  first + (5 * CODEWORDS + ((high >>> 8) & 0xFF)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES,
                  rows,
                  first + (6 * CODEWORDS + ((high >>> 16) & 0xFF)) * FloatPanel.NARROW))
          .lanewise(
              VectorOperators.SADD,
              ByteVector.fromArray(
                  NARROW_BYTES, rows, first + (7 * CODEWORDS + (high >>> 24)) * FloatPanel.NARROW))
          .intoArray(sums, i * FloatPanel.NARROW);
    }
  }
}
