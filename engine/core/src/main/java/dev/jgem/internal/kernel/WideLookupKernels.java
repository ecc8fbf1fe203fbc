package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.WIDE_BYTES;
import static dev.jgem.layout.records.TokenLayout.CODEWORDS;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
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
    byte[] rows = table.rows;
    int[] rowOf = table.rowOf;
    ByteVector max = ByteVector.broadcast(WIDE_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      max =
          max.max(
              ByteVector.fromArray(
                  WIDE_BYTES, rows, rowOf[codes.get(firstToken + i)] * FloatPanel.WIDE));
    }
    ShortVector pairs = max.reinterpretAsShorts();
    ShortVector low = pairs.lanewise(VectorOperators.LSHL, 8).lanewise(VectorOperators.ASHR, 8);
    return low.add(pairs.lanewise(VectorOperators.ASHR, 8)).reduceLanes(VectorOperators.ADD);
  }

  static void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    byte[] rows = table.rows;
    int[] rowOf = table.rowOf;
    int[] run = out.run;
    ByteVector max = ByteVector.broadcast(WIDE_BYTES, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      int row = rowOf[codes.get(firstToken + i)];
      run[i] = row;
      max = max.max(ByteVector.fromArray(WIDE_BYTES, rows, row * FloatPanel.WIDE));
    }
    ByteVector floor =
        max.lanewise(VectorOperators.SSUB, ByteVector.fromArray(WIDE_BYTES, table.margin, 0));
    int[] marks = out.marks;
    for (int i = 0; i < count; i++) {
      marks[i] =
          (int) floor.lt(ByteVector.fromArray(WIDE_BYTES, rows, run[i] * FloatPanel.WIDE)).toLong();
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
          ByteVector.fromArray(WIDE_BYTES, rows, (numbers[at] & 0xFF) * FloatPanel.WIDE);
      // C2 unrolls this loop completely, and each subspace's offset becomes a constant.
      for (int s = 1; s < TokenPicks.GROUP; s++) {
        int row = s * CODEWORDS + (numbers[at + s] & 0xFF);
        sum =
            sum.lanewise(
                VectorOperators.SADD,
                ByteVector.fromArray(WIDE_BYTES, rows, row * FloatPanel.WIDE));
      }
      sum.intoArray(sums, i * FloatPanel.WIDE);
    }
  }
}
