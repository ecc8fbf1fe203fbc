package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import jdk.incubator.vector.FloatVector;

/**
 * SIMD dot products and distances between a panel and a block of rows.
 *
 * <p>The product loops keep at least eight independent accumulators. Two FMA units with a latency
 * of four cycles need eight to stay busy, and AVX2's sixteen registers have room for few more. A
 * method's name gives its shape: {@code twoByFour} multiplies two SIMD vectors of lanes with four
 * rows.
 */
final class ProductKernels {
  private ProductKernels() {}

  static void dots(FloatPanel panel, RowBlock rows, int count, float[] out, int at, int stride) {
    int used = Math.ceilDiv(panel.count(), LANES) * LANES;
    for (int row = 0; row < count; row += RowBlock.TILE) {
      int to = at + row * stride;
      int lane = 0;
      for (; lane + 2 * LANES <= used; lane += 2 * LANES) {
        int from = panel.offset(0, lane);
        if (LANES == FloatPanel.NARROW) {
          twoByEight(panel.values, from, rows, row, out, to, stride);
        } else {
          twoByFour(panel.values, from, rows, row, out, to + lane, stride);
          twoByFour(panel.values, from, rows, row + 4, out, to + 4 * stride + lane, stride);
        }
      }
      if (lane < used) {
        oneByEight(panel.values, panel.offset(0, lane), rows, row, out, to + lane, stride);
      }
      for (lane = used; lane < panel.width(); lane += LANES) {
        writeBiases(rows.bias, row, out, to + lane, stride);
      }
    }
  }

  /** Writes the results of a tile for one SIMD vector of unused lanes, whose products are 0. */
  static void writeBiases(float[] bias, int row, float[] out, int at, int stride) {
    for (int i = 0; i < RowBlock.TILE; i++) {
      FloatVector.broadcast(FLOATS, bias[row + i]).intoArray(out, at + i * stride);
    }
  }

  private static void oneByEight(
      float[] panel, int from, RowBlock rows, int row, float[] out, int at, int stride) {
    float[] v = rows.values;
    int n = rows.dimensions;
    int r = row * n;
    FloatVector a0 = FloatVector.broadcast(FLOATS, rows.bias[row]);
    FloatVector a1 = FloatVector.broadcast(FLOATS, rows.bias[row + 1]);
    FloatVector a2 = FloatVector.broadcast(FLOATS, rows.bias[row + 2]);
    FloatVector a3 = FloatVector.broadcast(FLOATS, rows.bias[row + 3]);
    FloatVector a4 = FloatVector.broadcast(FLOATS, rows.bias[row + 4]);
    FloatVector a5 = FloatVector.broadcast(FLOATS, rows.bias[row + 5]);
    FloatVector a6 = FloatVector.broadcast(FLOATS, rows.bias[row + 6]);
    FloatVector a7 = FloatVector.broadcast(FLOATS, rows.bias[row + 7]);
    for (int d = 0; d < n; d++) {
      FloatVector q = FloatVector.fromArray(FLOATS, panel, from + d * FloatPanel.NARROW);
      a0 = q.fma(FloatVector.broadcast(FLOATS, v[r + d]), a0);
      a1 = q.fma(FloatVector.broadcast(FLOATS, v[r + n + d]), a1);
      a2 = q.fma(FloatVector.broadcast(FLOATS, v[r + 2 * n + d]), a2);
      a3 = q.fma(FloatVector.broadcast(FLOATS, v[r + 3 * n + d]), a3);
      a4 = q.fma(FloatVector.broadcast(FLOATS, v[r + 4 * n + d]), a4);
      a5 = q.fma(FloatVector.broadcast(FLOATS, v[r + 5 * n + d]), a5);
      a6 = q.fma(FloatVector.broadcast(FLOATS, v[r + 6 * n + d]), a6);
      a7 = q.fma(FloatVector.broadcast(FLOATS, v[r + 7 * n + d]), a7);
    }
    a0.intoArray(out, at);
    a1.intoArray(out, at + stride);
    a2.intoArray(out, at + 2 * stride);
    a3.intoArray(out, at + 3 * stride);
    a4.intoArray(out, at + 4 * stride);
    a5.intoArray(out, at + 5 * stride);
    a6.intoArray(out, at + 6 * stride);
    a7.intoArray(out, at + 7 * stride);
  }

  /**
   * Multiplies eight rows at once, which the 32 registers of AVX-512 allow. The panel is loaded
   * half as often as with four rows.
   */
  private static void twoByEight(
      float[] panel, int from, RowBlock rows, int row, float[] out, int at, int stride) {
    float[] v = rows.values;
    int n = rows.dimensions;
    int r = row * n;
    FloatVector a0 = FloatVector.broadcast(FLOATS, rows.bias[row]);
    FloatVector a1 = FloatVector.broadcast(FLOATS, rows.bias[row + 1]);
    FloatVector a2 = FloatVector.broadcast(FLOATS, rows.bias[row + 2]);
    FloatVector a3 = FloatVector.broadcast(FLOATS, rows.bias[row + 3]);
    FloatVector a4 = FloatVector.broadcast(FLOATS, rows.bias[row + 4]);
    FloatVector a5 = FloatVector.broadcast(FLOATS, rows.bias[row + 5]);
    FloatVector a6 = FloatVector.broadcast(FLOATS, rows.bias[row + 6]);
    FloatVector a7 = FloatVector.broadcast(FLOATS, rows.bias[row + 7]);
    FloatVector b0 = a0;
    FloatVector b1 = a1;
    FloatVector b2 = a2;
    FloatVector b3 = a3;
    FloatVector b4 = a4;
    FloatVector b5 = a5;
    FloatVector b6 = a6;
    FloatVector b7 = a7;
    int secondStrip = from + panel.length / 2;
    for (int d = 0; d < n; d++) {
      FloatVector p = FloatVector.fromArray(FLOATS, panel, from + d * FloatPanel.NARROW);
      FloatVector q = FloatVector.fromArray(FLOATS, panel, secondStrip + d * FloatPanel.NARROW);
      FloatVector x = FloatVector.broadcast(FLOATS, v[r + d]);
      a0 = p.fma(x, a0);
      b0 = q.fma(x, b0);
      x = FloatVector.broadcast(FLOATS, v[r + n + d]);
      a1 = p.fma(x, a1);
      b1 = q.fma(x, b1);
      x = FloatVector.broadcast(FLOATS, v[r + 2 * n + d]);
      a2 = p.fma(x, a2);
      b2 = q.fma(x, b2);
      x = FloatVector.broadcast(FLOATS, v[r + 3 * n + d]);
      a3 = p.fma(x, a3);
      b3 = q.fma(x, b3);
      x = FloatVector.broadcast(FLOATS, v[r + 4 * n + d]);
      a4 = p.fma(x, a4);
      b4 = q.fma(x, b4);
      x = FloatVector.broadcast(FLOATS, v[r + 5 * n + d]);
      a5 = p.fma(x, a5);
      b5 = q.fma(x, b5);
      x = FloatVector.broadcast(FLOATS, v[r + 6 * n + d]);
      a6 = p.fma(x, a6);
      b6 = q.fma(x, b6);
      x = FloatVector.broadcast(FLOATS, v[r + 7 * n + d]);
      a7 = p.fma(x, a7);
      b7 = q.fma(x, b7);
    }
    a0.intoArray(out, at);
    b0.intoArray(out, at + LANES);
    a1.intoArray(out, at + stride);
    b1.intoArray(out, at + stride + LANES);
    a2.intoArray(out, at + 2 * stride);
    b2.intoArray(out, at + 2 * stride + LANES);
    a3.intoArray(out, at + 3 * stride);
    b3.intoArray(out, at + 3 * stride + LANES);
    a4.intoArray(out, at + 4 * stride);
    b4.intoArray(out, at + 4 * stride + LANES);
    a5.intoArray(out, at + 5 * stride);
    b5.intoArray(out, at + 5 * stride + LANES);
    a6.intoArray(out, at + 6 * stride);
    b6.intoArray(out, at + 6 * stride + LANES);
    a7.intoArray(out, at + 7 * stride);
    b7.intoArray(out, at + 7 * stride + LANES);
  }

  private static void twoByFour(
      float[] panel, int from, RowBlock rows, int row, float[] out, int at, int stride) {
    float[] v = rows.values;
    int n = rows.dimensions;
    int r = row * n;
    FloatVector a0 = FloatVector.broadcast(FLOATS, rows.bias[row]);
    FloatVector a1 = FloatVector.broadcast(FLOATS, rows.bias[row + 1]);
    FloatVector a2 = FloatVector.broadcast(FLOATS, rows.bias[row + 2]);
    FloatVector a3 = FloatVector.broadcast(FLOATS, rows.bias[row + 3]);
    FloatVector b0 = a0;
    FloatVector b1 = a1;
    FloatVector b2 = a2;
    FloatVector b3 = a3;
    for (int d = 0; d < n; d++) {
      FloatVector p = FloatVector.fromArray(FLOATS, panel, from + d * FloatPanel.NARROW);
      FloatVector q = FloatVector.fromArray(FLOATS, panel, from + LANES + d * FloatPanel.NARROW);
      FloatVector x = FloatVector.broadcast(FLOATS, v[r + d]);
      a0 = p.fma(x, a0);
      b0 = q.fma(x, b0);
      x = FloatVector.broadcast(FLOATS, v[r + n + d]);
      a1 = p.fma(x, a1);
      b1 = q.fma(x, b1);
      x = FloatVector.broadcast(FLOATS, v[r + 2 * n + d]);
      a2 = p.fma(x, a2);
      b2 = q.fma(x, b2);
      x = FloatVector.broadcast(FLOATS, v[r + 3 * n + d]);
      a3 = p.fma(x, a3);
      b3 = q.fma(x, b3);
    }
    a0.intoArray(out, at);
    b0.intoArray(out, at + LANES);
    a1.intoArray(out, at + stride);
    b1.intoArray(out, at + stride + LANES);
    a2.intoArray(out, at + 2 * stride);
    b2.intoArray(out, at + 2 * stride + LANES);
    a3.intoArray(out, at + 3 * stride);
    b3.intoArray(out, at + 3 * stride + LANES);
  }

  /**
   * Subtracts before squaring. Deriving the distance from a dot product would be faster, but loses
   * precision when the two vectors are close.
   */
  static void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out) {
    int width = panel.width();
    for (int row = 0; row < count; row += 4) {
      for (int lane = 0; lane < width; lane += LANES) {
        distancesOfFour(
            panel.values, panel.offset(0, lane), rows, row, out, row * width + lane, width);
      }
    }
  }

  /** Computes four rows. Four accumulators are enough, since each FMA also needs a subtraction. */
  private static void distancesOfFour(
      float[] panel, int from, RowBlock rows, int row, float[] out, int at, int width) {
    float[] v = rows.values;
    int n = rows.dimensions;
    int r = row * n;
    FloatVector a0 = FloatVector.zero(FLOATS);
    FloatVector a1 = a0;
    FloatVector a2 = a0;
    FloatVector a3 = a0;
    for (int d = 0; d < n; d++) {
      FloatVector q = FloatVector.fromArray(FLOATS, panel, from + d * FloatPanel.NARROW);
      FloatVector x = q.sub(v[r + d]);
      a0 = x.fma(x, a0);
      x = q.sub(v[r + n + d]);
      a1 = x.fma(x, a1);
      x = q.sub(v[r + 2 * n + d]);
      a2 = x.fma(x, a2);
      x = q.sub(v[r + 3 * n + d]);
      a3 = x.fma(x, a3);
    }
    a0.neg().intoArray(out, at);
    a1.neg().intoArray(out, at + width);
    a2.neg().intoArray(out, at + 2 * width);
    a3.neg().intoArray(out, at + 3 * width);
  }
}
