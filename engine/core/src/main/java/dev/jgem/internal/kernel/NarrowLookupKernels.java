package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.NARROW_BYTES;
import static dev.jgem.layout.records.TokenLayout.CODEWORDS;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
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
    int count = picks.count;
    byte[] numbers = picks.codewords[group];
    byte[] sums = picks.groupSums;
    for (int i = 0; i < count; i++) {
      int at = i * TokenPicks.GROUP;
      ByteVector sum =
          ByteVector.fromArray(NARROW_BYTES, rows, (numbers[at] & 0xFF) * FloatPanel.NARROW);
      // C2 unrolls this loop completely, and each subspace's offset becomes a constant.
      for (int s = 1; s < TokenPicks.GROUP; s++) {
        int row = s * CODEWORDS + (numbers[at + s] & 0xFF);
        sum =
            sum.lanewise(
                VectorOperators.SADD,
                ByteVector.fromArray(NARROW_BYTES, rows, row * FloatPanel.NARROW));
      }
      sum.intoArray(sums, i * FloatPanel.NARROW);
    }
  }
}
