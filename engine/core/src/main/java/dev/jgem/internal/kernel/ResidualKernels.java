package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_FLOAT;
import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_SHORT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORTS;
import static dev.jgem.internal.kernel.VectorShapes.SHORT_PER_FLOAT;

import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/** SIMD scoring of tokens from their centroids and product-quantised residuals. */
final class ResidualKernels {
  private ResidualKernels() {}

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
  static void sumCodewords(byte[] codewords, int width, TokenPicks picks) {
    int values = picks.count * width;
    Arrays.fill(picks.sums, 0, values, (short) 0);
    for (int group = 0; group < picks.groups; group++) {
      if (width == FloatPanel.WIDE) {
        WideLookupKernels.sumGroup(codewords, picks, group);
      } else {
        NarrowLookupKernels.sumGroup(codewords, picks, group);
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
    float additive = table.additiveCorrection ? 1 : 0;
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
      float correction = picks.correction(i);
      FloatVector score =
          residual
              .fma(codewordStep, centroid.fma(byteStep, base))
              .fma(
                  FloatVector.broadcast(FLOATS, 1 + correction * (1 - additive)),
                  FloatVector.broadcast(FLOATS, correction * additive));
      max = max.blend(score, max.lt(score));
    }
    max.intoArray(best, lane);
  }
}
