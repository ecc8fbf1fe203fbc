package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_SHORT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORTS;
import static dev.jgem.internal.operand.ShortRows.CHUNK_PAIRS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortRows;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/**
 * SIMD searches for each token's nearest centroid and nearest codewords, which are most of the work
 * of encoding. They keep only the best of their dot products, and never write a score matrix.
 */
final class NearestKernels {
  private NearestKernels() {}

  static void raiseBest(BytePanel panel, ShortRows rows, int[] chosen, int count, BestLanes best) {
    int chunks = Math.ceilDiv(rows.pairsPerRow, CHUNK_PAIRS);
    for (int first = 0; first < count; first += RowBlock.TILE) {
      // The last row is repeated to fill the last tile.
      for (int i = 0; i < RowBlock.TILE; i++) {
        best.tile[i] = chosen[Math.min(first + i, count - 1)];
        for (int chunk = 0; chunk < chunks; chunk++) {
          System.arraycopy(
              rows.pairs,
              best.tile[i] * rows.pairsPerRow + chunk * CHUNK_PAIRS,
              best.chunks[chunk],
              i * CHUNK_PAIRS,
              rows.pairsInChunk(chunk));
        }
      }
      for (int lane = 0; lane < panel.labels.length; lane += LANES) {
        for (int chunk = 0; chunk < chunks; chunk++) {
          int from = panel.offset(lane) + chunk * ShortRows.CHUNK * BytePanel.STRIP;
          sumChunk(panel.values, from, best.chunks[chunk], rows.pairsInChunk(chunk), best.sums);
          addChunk(panel, lane, rows, chunk == 0, chunk == chunks - 1, best);
        }
      }
    }
  }

  /**
   * Sums one chunk for a tile of rows, as {@link ShortProductKernels} does, but with the bytes in
   * the lanes.
   */
  private static void sumChunk(byte[] bytes, int from, int[] v, int pairs, int[] sums) {
    ShortVector a0 = ShortVector.zero(SHORTS);
    ShortVector a1 = a0;
    ShortVector a2 = a0;
    ShortVector a3 = a0;
    ShortVector a4 = a0;
    ShortVector a5 = a0;
    ShortVector a6 = a0;
    ShortVector a7 = a0;
    for (int pair = 0; pair < pairs; pair++) {
      ShortVector c =
          ByteVector.fromArray(BYTE_PER_SHORT, bytes, from + pair * (2 * BytePanel.STRIP))
              .convertShape(VectorOperators.B2S, SHORTS, 0)
              .reinterpretAsShorts();
      a0 = a0.add(c.mul(IntVector.broadcast(INTS, v[pair]).reinterpretAsShorts()));
      a1 = a1.add(c.mul(IntVector.broadcast(INTS, v[CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a2 =
          a2.add(c.mul(IntVector.broadcast(INTS, v[2 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a3 =
          a3.add(c.mul(IntVector.broadcast(INTS, v[3 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a4 =
          a4.add(c.mul(IntVector.broadcast(INTS, v[4 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a5 =
          a5.add(c.mul(IntVector.broadcast(INTS, v[5 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a6 =
          a6.add(c.mul(IntVector.broadcast(INTS, v[6 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a7 =
          a7.add(c.mul(IntVector.broadcast(INTS, v[7 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
    }
    a0.reinterpretAsInts().intoArray(sums, 0);
    a1.reinterpretAsInts().intoArray(sums, LANES);
    a2.reinterpretAsInts().intoArray(sums, 2 * LANES);
    a3.reinterpretAsInts().intoArray(sums, 3 * LANES);
    a4.reinterpretAsInts().intoArray(sums, 4 * LANES);
    a5.reinterpretAsInts().intoArray(sums, 5 * LANES);
    a6.reinterpretAsInts().intoArray(sums, 6 * LANES);
    a7.reinterpretAsInts().intoArray(sums, 7 * LANES);
  }

  /**
   * Converts a chunk's sums to floats and adds them to the totals. After the last chunk, the few
   * totals that beat their row's best score go to scalar code.
   */
  private static void addChunk(
      BytePanel panel, int lane, ShortRows rows, boolean isFirst, boolean isLast, BestLanes best) {
    for (int i = 0; i < RowBlock.TILE; i++) {
      int row = best.tile[i];
      IntVector halves = IntVector.fromArray(INTS, best.sums, i * LANES);
      FloatVector total =
          ((FloatVector)
                  halves
                      .add(halves.lanewise(VectorOperators.LSHL, 16))
                      .lanewise(VectorOperators.ASHR, 16)
                      .convert(VectorOperators.I2F, 0))
              .mul(FloatVector.fromArray(FLOATS, panel.steps, lane))
              .mul(rows.steps[row])
              .add(
                  FloatVector.fromArray(
                      FLOATS, isFirst ? panel.bias : best.totals, isFirst ? lane : i * LANES));
      total.intoArray(best.totals, i * LANES);
      long better = isLast ? total.compare(VectorOperators.GT, best.scores[row]).toLong() : 0;
      for (; better != 0; better &= better - 1) {
        int hit = Long.numberOfTrailingZeros(better);
        best.offer(row, panel.labels[lane + hit], best.totals[i * LANES + hit]);
      }
    }
  }

  /**
   * Finds each lane's nearest codeword. The loop holds the lanes' four dimensions in registers, and
   * scores two codewords in each step. As in {@link ReductionKernels#argMax}, the codewords'
   * numbers are kept as raw bits in float lanes.
   */
  static void nearestCodewords(FloatPanel panel, int subspace, RowBlock codewords, int[] nearest) {
    int width = panel.width();
    float[] v = codewords.values;
    float[] bias = codewords.bias;
    for (int lane = 0; lane < width; lane += LANES) {
      int from = panel.offset(subspace * SUBSPACE_DIMENSIONS, lane);
      FloatVector x0 = FloatVector.fromArray(FLOATS, panel.values, from);
      FloatVector x1 = FloatVector.fromArray(FLOATS, panel.values, from + FloatPanel.NARROW);
      FloatVector x2 = FloatVector.fromArray(FLOATS, panel.values, from + 2 * FloatPanel.NARROW);
      FloatVector x3 = FloatVector.fromArray(FLOATS, panel.values, from + 3 * FloatPanel.NARROW);
      FloatVector max = FloatVector.broadcast(FLOATS, Float.NEGATIVE_INFINITY);
      FloatVector where = FloatVector.zero(FLOATS);
      IntVector number = IntVector.zero(INTS);
      for (int row = 0; row < bias.length; row += 2) {
        int at = row * SUBSPACE_DIMENSIONS;
        FloatVector a = FloatVector.broadcast(FLOATS, bias[row]);
        FloatVector b = FloatVector.broadcast(FLOATS, bias[row + 1]);
        a = x0.fma(FloatVector.broadcast(FLOATS, v[at]), a);
        b = x0.fma(FloatVector.broadcast(FLOATS, v[at + 4]), b);
        a = x1.fma(FloatVector.broadcast(FLOATS, v[at + 1]), a);
        b = x1.fma(FloatVector.broadcast(FLOATS, v[at + 5]), b);
        a = x2.fma(FloatVector.broadcast(FLOATS, v[at + 2]), a);
        b = x2.fma(FloatVector.broadcast(FLOATS, v[at + 6]), b);
        a = x3.fma(FloatVector.broadcast(FLOATS, v[at + 3]), a);
        b = x3.fma(FloatVector.broadcast(FLOATS, v[at + 7]), b);
        VectorMask<Float> second = a.lt(b);
        FloatVector pair = a.blend(b, second);
        FloatVector pairNumber =
            number.reinterpretAsFloats().blend(number.add(1).reinterpretAsFloats(), second);
        VectorMask<Float> better = max.lt(pair);
        max = max.blend(pair, better);
        where = where.blend(pairNumber, better);
        number = number.add(2);
      }
      where.reinterpretAsInts().intoArray(nearest, lane);
    }
  }
}
