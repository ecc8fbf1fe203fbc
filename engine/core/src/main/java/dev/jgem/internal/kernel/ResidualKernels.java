package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_FLOAT;
import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_SHORT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORTS;
import static dev.jgem.internal.kernel.VectorShapes.SHORT_PER_FLOAT;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenPicks;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/** SIMD scoring of tokens from their centroids and product-quantised residuals. */
final class ResidualKernels {
  private static final VarHandle FOUR_BYTES =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private ResidualKernels() {}

  /**
   * Writes one subspace of a codeword table. The loop holds the lanes' four dimensions in
   * registers. At 128 bits the smallest vector of bytes is too long for four lanes, so those are
   * stored as an int.
   */
  static void scoreCodewords(
      FloatPanel panel, int subspace, RowBlock codewords, float[] scale, byte[] out, int at) {
    int width = panel.width();
    float[] v = codewords.values;
    for (int lane = 0; lane < width; lane += LANES) {
      int from = panel.offset(subspace * SUBSPACE_DIMENSIONS, lane);
      FloatVector x0 = FloatVector.fromArray(FLOATS, panel.values, from);
      FloatVector x1 = FloatVector.fromArray(FLOATS, panel.values, from + FloatPanel.NARROW);
      FloatVector x2 = FloatVector.fromArray(FLOATS, panel.values, from + 2 * FloatPanel.NARROW);
      FloatVector x3 = FloatVector.fromArray(FLOATS, panel.values, from + 3 * FloatPanel.NARROW);
      FloatVector scales = FloatVector.fromArray(FLOATS, scale, lane);
      for (int i = 0, to = at + lane; i < v.length; i += SUBSPACE_DIMENSIONS, to += width) {
        FloatVector score = x0.mul(FloatVector.broadcast(FLOATS, v[i]));
        score = x1.fma(FloatVector.broadcast(FLOATS, v[i + 1]), score);
        score = x2.fma(FloatVector.broadcast(FLOATS, v[i + 2]), score);
        score = x3.fma(FloatVector.broadcast(FLOATS, v[i + 3]), score);
        ByteVector bytes =
            (ByteVector)
                score
                    .fma(scales, FloatVector.broadcast(FLOATS, ConversionKernels.ROUNDER))
                    .reinterpretAsInts()
                    .max(ConversionKernels.ROUNDER_BITS + Byte.MIN_VALUE)
                    .min(ConversionKernels.ROUNDER_BITS + Byte.MAX_VALUE)
                    .convertShape(VectorOperators.I2B, BYTE_PER_FLOAT, 0);
        if (LANES == BYTE_PER_FLOAT.length()) {
          bytes.intoArray(out, to);
        } else {
          FOUR_BYTES.set(out, to, bytes.reinterpretAsInts().lane(0));
        }
      }
    }
  }

  /** Appends the marked tokens of the current run to the picks. */
  static void takeMarked(TokenPicks picks, long firstToken, int count) {
    for (int first = 0; first < count; first += Long.SIZE) {
      long marks = 0;
      for (int i = 0; i < Long.SIZE; i += LANES) {
        marks |=
            IntVector.fromArray(INTS, picks.marks, first + i)
                    .compare(VectorOperators.NE, 0)
                    .toLong()
                << i;
      }
      // The marks past the run's end are left over from an earlier run.
      picks.take(firstToken, first, marks & (-1L >>> Math.max(0, first + Long.SIZE - count)));
    }
  }

  /**
   * Processes one group of subspaces at a time for all picked tokens, so that the table rows in use
   * mostly stay in the L1 cache.
   */
  static void sumCodewords(byte[][] codewords, int width, TokenPicks picks) {
    int values = picks.count * width;
    Arrays.fill(picks.sums, 0, values, (short) 0);
    for (int group = 0; group < picks.groups; group++) {
      if (width == FloatPanel.WIDE) {
        WideLookupKernels.sumGroup(codewords[group], picks, group);
      } else {
        NarrowLookupKernels.sumGroup(codewords[group], picks, group);
      }
      addWidened(picks.groupSums, picks.sums, values);
    }
  }

  private static void addWidened(byte[] bytes, short[] sums, int count) {
    for (int i = 0; i < count; i += SHORTS.length()) {
      ShortVector.fromArray(SHORTS, sums, i)
          .add(
              ByteVector.fromArray(BYTE_PER_SHORT, bytes, i)
                  .convertShape(VectorOperators.B2S, SHORTS, 0)
                  .reinterpretAsShorts())
          .intoArray(sums, i);
    }
  }

  static void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    for (int lane = 0; lane < table.width; lane += LANES) {
      foldLanes(table, picks, from, to, lane, best);
    }
  }

  private static void foldLanes(
      ScoreTable table, TokenPicks picks, int from, int to, int lane, float[] best) {
    byte[] rows = table.rows;
    int width = table.width;
    FloatVector base = FloatVector.fromArray(FLOATS, table.base, lane);
    FloatVector byteStep = FloatVector.broadcast(FLOATS, table.byteStep);
    FloatVector codewordStep = FloatVector.fromArray(FLOATS, table.codewordSteps, lane);
    FloatVector max = FloatVector.fromArray(FLOATS, best, lane);
    for (int i = from; i < to; i++) {
      FloatVector centroid =
          (FloatVector)
              ByteVector.fromArray(BYTE_PER_FLOAT, rows, picks.rows[i] * width + lane)
                  .convertShape(VectorOperators.B2F, FLOATS, 0);
      FloatVector residual =
          (FloatVector)
              ShortVector.fromArray(SHORT_PER_FLOAT, picks.sums, i * width + lane)
                  .convertShape(VectorOperators.S2F, FLOATS, 0);
      FloatVector score =
          residual
              .fma(codewordStep, centroid.fma(byteStep, base))
              .fma(
                  FloatVector.broadcast(FLOATS, picks.gains[i]),
                  FloatVector.broadcast(FLOATS, picks.offsets[i]));
      max = max.blend(score, max.lt(score));
    }
    max.intoArray(best, lane);
  }
}
