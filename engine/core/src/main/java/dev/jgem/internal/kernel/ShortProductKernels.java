package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_SHORT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORTS;
import static dev.jgem.internal.operand.ShortRows.CHUNK_PAIRS;

import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/**
 * SIMD dot products in 16-bit integers. Each token of a panel occupies two adjacent short lanes,
 * which hold two consecutive dimensions. The same two dimensions of a row are broadcast as one int
 * and multiplied with those lanes.
 */
final class ShortProductKernels {
  private ShortProductKernels() {}

  static void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow) {
    int used = Math.ceilDiv(panel.count, LANES) * LANES;
    for (int first = 0; first < count; first += RowBlock.TILE) {
      int at = (outRow + first) * panel.width;
      for (int from = 0; from < rows.dimensions; from += ShortRows.CHUNK) {
        int pairs = Math.ceilDiv(Math.min(ShortRows.CHUNK, rows.dimensions - from), 2);
        widenChunk(rows, first, from, pairs);
        for (int lane = 0; lane < used; lane += LANES) {
          sumChunk(panel.pairs, panel.offset(from / 2, lane), rows.pairs, pairs, rows.sums);
          addChunk(panel, lane, rows, first, from == 0, out, at);
        }
      }
      for (int lane = used; lane < panel.width; lane += LANES) {
        ProductKernels.writeBiases(rows.bias, first, out, at + lane, panel.width);
      }
    }
  }

  /**
   * Puts dimensions in the lanes, since one token would leave most lanes of a panel unused. The
   * last load of a row may reach into the next row, where it meets the zeros that follow the token.
   */
  static void dotsWithOne(ShortRows token, ByteRowBlock rows, int count, float[] out, int at) {
    byte[] bytes = rows.values;
    int[] pairs = token.pairs;
    int dimensions = rows.dimensions;
    System.arraycopy(rows.bias, 0, out, at, count);
    for (int from = 0; from < dimensions; from += ShortRows.CHUNK) {
      int end = Math.min(dimensions, from + ShortRows.CHUNK);
      for (int row = 0; row < count; row++) {
        ShortVector sum = ShortVector.zero(SHORTS);
        for (int d = from; d < end; d += 2 * LANES) {
          sum =
              sum.add(
                  ByteVector.fromArray(BYTE_PER_SHORT, bytes, row * dimensions + d)
                      .convertShape(VectorOperators.B2S, SHORTS, 0)
                      .reinterpretAsShorts()
                      .mul(IntVector.fromArray(INTS, pairs, d >> 1).reinterpretAsShorts()));
        }
        out[at + row] += sum.reduceLanes(VectorOperators.ADD) * rows.steps[row] * token.steps[0];
      }
    }
  }

  /**
   * Widens one chunk of a tile of rows to 16 bits. A row of odd length is padded with the first
   * value of the next row, which does no harm because the panel has zeros there.
   */
  private static void widenChunk(ByteRowBlock rows, int firstRow, int firstDimension, int pairs) {
    byte[] bytes = rows.values;
    int[] tile = rows.pairs;
    for (int row = 0; row < RowBlock.TILE; row++) {
      int from = (firstRow + row) * rows.dimensions + firstDimension;
      for (int pair = 0; pair < pairs; pair += LANES) {
        ByteVector.fromArray(BYTE_PER_SHORT, bytes, from + 2 * pair)
            .convertShape(VectorOperators.B2S, SHORTS, 0)
            .reinterpretAsInts()
            .intoArray(tile, row * CHUNK_PAIRS + pair);
      }
    }
  }

  /**
   * Sums one chunk for all rows of the tile. Eight accumulators keep the multipliers busy, and
   * leave AVX2 enough registers for the operands. All strides are constants, because computing
   * addresses would otherwise take more instructions than the products.
   */
  private static void sumChunk(int[] lanes, int from, int[] v, int pairs, int[] sums) {
    ShortVector a0 = ShortVector.zero(SHORTS);
    ShortVector a1 = a0;
    ShortVector a2 = a0;
    ShortVector a3 = a0;
    ShortVector a4 = a0;
    ShortVector a5 = a0;
    ShortVector a6 = a0;
    ShortVector a7 = a0;
    for (int pair = 0; pair < pairs; pair++) {
      ShortVector q =
          IntVector.fromArray(INTS, lanes, from + pair * FloatPanel.NARROW).reinterpretAsShorts();
      a0 = a0.add(q.mul(IntVector.broadcast(INTS, v[pair]).reinterpretAsShorts()));
      a1 = a1.add(q.mul(IntVector.broadcast(INTS, v[CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a2 =
          a2.add(q.mul(IntVector.broadcast(INTS, v[2 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a3 =
          a3.add(q.mul(IntVector.broadcast(INTS, v[3 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a4 =
          a4.add(q.mul(IntVector.broadcast(INTS, v[4 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a5 =
          a5.add(q.mul(IntVector.broadcast(INTS, v[5 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a6 =
          a6.add(q.mul(IntVector.broadcast(INTS, v[6 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
      a7 =
          a7.add(q.mul(IntVector.broadcast(INTS, v[7 * CHUNK_PAIRS + pair]).reinterpretAsShorts()));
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
   * Converts a chunk's sums to floats and adds them to the output. Each token has two partial sums,
   * and either may have wrapped around, so the two are also added in 16 bits.
   */
  private static void addChunk(
      ShortPanel panel,
      int lane,
      ByteRowBlock rows,
      int firstRow,
      boolean isFirst,
      float[] out,
      int at) {
    int[] sums = rows.sums;
    float[] rowSteps = rows.steps;
    float[] bias = rows.bias;
    FloatVector laneSteps = FloatVector.fromArray(FLOATS, panel.steps, lane);
    for (int row = 0, to = at + lane; row < RowBlock.TILE; row++, to += panel.width) {
      IntVector halves = IntVector.fromArray(INTS, sums, row * LANES);
      FloatVector sum =
          ((FloatVector)
                  halves
                      .add(halves.lanewise(VectorOperators.LSHL, 16))
                      .lanewise(VectorOperators.ASHR, 16)
                      .convert(VectorOperators.I2F, 0))
              .mul(FloatVector.broadcast(FLOATS, rowSteps[firstRow + row]))
              .mul(laneSteps);
      if (isFirst) {
        sum.add(FloatVector.broadcast(FLOATS, bias[firstRow + row])).intoArray(out, to);
      } else {
        sum.add(FloatVector.fromArray(FLOATS, out, to)).intoArray(out, to);
      }
    }
  }
}
