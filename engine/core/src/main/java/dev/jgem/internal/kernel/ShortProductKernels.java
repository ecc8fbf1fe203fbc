package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.BYTE_PER_SHORT;
import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;
import static dev.jgem.internal.kernel.VectorShapes.SHORTS;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/**
 * SIMD dot products in 16-bit integers. Each query token occupies two adjacent short lanes, which
 * hold two consecutive dimensions. The same two dimensions of a row are broadcast as one int and
 * multiplied with those lanes.
 */
final class ShortProductKernels {
  private ShortProductKernels() {}

  static void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow) {
    for (int first = 0; first < count; first += RowBlock.TILE) {
      widenTile(rows, first);
      for (int lane = 0; lane < panel.width; lane += LANES) {
        for (int pair = 0; pair < rows.pairsPerRow; pair += ShortPanel.CHUNK / 2) {
          sumChunk(
              panel, lane, rows, pair, Math.min(rows.pairsPerRow, pair + ShortPanel.CHUNK / 2));
          addChunk(panel, lane, rows, first, pair == 0, out, (outRow + first) * panel.width);
        }
      }
    }
  }

  /**
   * Widens one tile of rows to 16 bits. A row of odd length is padded with the first value of the
   * next row, which does no harm because the panel has zeros there.
   */
  private static void widenTile(ByteRowBlock rows, int first) {
    int runs = rows.dimensions % 2 == 0 ? 1 : RowBlock.TILE;
    int pairsPerRun = RowBlock.TILE / runs * rows.pairsPerRow;
    for (int run = 0; run < runs; run++) {
      int from = (first + run) * rows.dimensions;
      int to = run * rows.pairsPerRow;
      for (int pair = 0; pair < pairsPerRun; pair += LANES) {
        ByteVector.fromArray(BYTE_PER_SHORT, rows.values, from + 2 * pair)
            .convertShape(VectorOperators.B2S, SHORTS, 0)
            .reinterpretAsInts()
            .intoArray(rows.pairs, to + pair);
      }
    }
  }

  /**
   * Sums one chunk for all rows of the tile. Eight accumulators keep the multipliers busy, and
   * leave AVX2 enough registers for the operands.
   */
  private static void sumChunk(ShortPanel panel, int lane, ByteRowBlock rows, int from, int to) {
    int[] v = rows.pairs;
    int n = rows.pairsPerRow;
    short[] values = panel.values;
    int stride = 2 * panel.width;
    ShortVector a0 = ShortVector.zero(SHORTS);
    ShortVector a1 = a0;
    ShortVector a2 = a0;
    ShortVector a3 = a0;
    ShortVector a4 = a0;
    ShortVector a5 = a0;
    ShortVector a6 = a0;
    ShortVector a7 = a0;
    for (int pair = from; pair < to; pair++) {
      ShortVector q = ShortVector.fromArray(SHORTS, values, pair * stride + 2 * lane);
      a0 = a0.add(q.mul(IntVector.broadcast(INTS, v[pair]).reinterpretAsShorts()));
      a1 = a1.add(q.mul(IntVector.broadcast(INTS, v[n + pair]).reinterpretAsShorts()));
      a2 = a2.add(q.mul(IntVector.broadcast(INTS, v[2 * n + pair]).reinterpretAsShorts()));
      a3 = a3.add(q.mul(IntVector.broadcast(INTS, v[3 * n + pair]).reinterpretAsShorts()));
      a4 = a4.add(q.mul(IntVector.broadcast(INTS, v[4 * n + pair]).reinterpretAsShorts()));
      a5 = a5.add(q.mul(IntVector.broadcast(INTS, v[5 * n + pair]).reinterpretAsShorts()));
      a6 = a6.add(q.mul(IntVector.broadcast(INTS, v[6 * n + pair]).reinterpretAsShorts()));
      a7 = a7.add(q.mul(IntVector.broadcast(INTS, v[7 * n + pair]).reinterpretAsShorts()));
    }
    a0.reinterpretAsInts().intoArray(rows.sums, 0);
    a1.reinterpretAsInts().intoArray(rows.sums, LANES);
    a2.reinterpretAsInts().intoArray(rows.sums, 2 * LANES);
    a3.reinterpretAsInts().intoArray(rows.sums, 3 * LANES);
    a4.reinterpretAsInts().intoArray(rows.sums, 4 * LANES);
    a5.reinterpretAsInts().intoArray(rows.sums, 5 * LANES);
    a6.reinterpretAsInts().intoArray(rows.sums, 6 * LANES);
    a7.reinterpretAsInts().intoArray(rows.sums, 7 * LANES);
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
    for (int row = 0; row < RowBlock.TILE; row++) {
      IntVector halves = IntVector.fromArray(INTS, rows.sums, row * LANES);
      int to = at + row * panel.width + lane;
      FloatVector sum =
          ((FloatVector)
                  halves
                      .add(halves.lanewise(VectorOperators.LSHL, 16))
                      .lanewise(VectorOperators.ASHR, 16)
                      .convert(VectorOperators.I2F, 0))
              .mul(rows.steps[firstRow + row])
              .mul(FloatVector.fromArray(FLOATS, panel.steps, lane));
      if (isFirst) {
        sum.add(rows.bias[firstRow + row]).intoArray(out, to);
      } else {
        sum.add(FloatVector.fromArray(FLOATS, out, to)).intoArray(out, to);
      }
    }
  }
}
