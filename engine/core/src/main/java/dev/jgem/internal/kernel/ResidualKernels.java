package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_FLOAT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORT_PER_FLOAT;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/** SIMD scoring of tokens from their centroids and product-quantised residuals. */
final class ResidualKernels {
  private ResidualKernels() {}

  /**
   * Processes four subspaces at a time for all picked tokens, so that the table rows in use mostly
   * stay in the L1 cache.
   */
  static void sumCodewords(MemorySegment codewords, int width, TokenPicks picks) {
    Arrays.fill(picks.sums, 0, picks.count * width, (short) 0);
    for (int word = 0; word < picks.words; word++) {
      if (VectorShapes.BITS == 512 && width == FloatPanel.WIDE) {
        WideLookupKernels.addCodewords(codewords, picks, word);
      } else {
        for (int lane = 0; lane < width; lane += VectorShapes.NARROW_SHORTS.length()) {
          NarrowLookupKernels.addCodewords(codewords, width, picks, word, lane);
        }
      }
    }
  }

  static void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    for (int lane = 0; lane < table.width; lane += LANES) {
      foldLanes(table, picks, from, to, lane, best);
    }
  }

  private static void foldLanes(
      ScoreTable table, TokenPicks picks, int from, int to, int lane, float[] best) {
    MemorySegment rows = table.rows;
    int width = table.width;
    float additive = table.additiveCorrection ? 1 : 0;
    FloatVector base = FloatVector.fromArray(FLOATS, table.base, lane);
    FloatVector byteStep = FloatVector.broadcast(FLOATS, table.byteStep);
    FloatVector shortStep = FloatVector.broadcast(FLOATS, table.shortStep);
    FloatVector max = FloatVector.fromArray(FLOATS, best, lane);
    for (int i = from; i < to; i++) {
      FloatVector centroid =
          (FloatVector)
              ByteVector.fromMemorySegment(
                      BYTE_PER_FLOAT, rows, (long) picks.rows[i] * width + lane, LITTLE_ENDIAN)
                  .convertShape(VectorOperators.B2F, FLOATS, 0);
      FloatVector residual =
          (FloatVector)
              ShortVector.fromArray(SHORT_PER_FLOAT, picks.sums, i * width + lane)
                  .convertShape(VectorOperators.S2F, FLOATS, 0);
      float correction = picks.correction(i);
      FloatVector score =
          residual
              .fma(shortStep, centroid.fma(byteStep, base))
              .fma(
                  FloatVector.broadcast(FLOATS, 1 + correction * (1 - additive)),
                  FloatVector.broadcast(FLOATS, correction * additive));
      max = max.blend(score, max.lt(score));
    }
    max.intoArray(best, lane);
  }
}
