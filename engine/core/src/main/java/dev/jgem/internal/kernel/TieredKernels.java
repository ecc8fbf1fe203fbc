package dev.jgem.internal.kernel;

import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
import java.lang.foreign.MemorySegment;

/**
 * The SIMD kernels, with their scalar twins standing in while the JVM is young. {@link
 * KernelHandover} decides which twin serves a call.
 *
 * <p>That decision depends on time, so a kernel may be overridden here only if its twins give the
 * same result bit for bit. A kernel that is not overridden always runs in SIMD, which is correct,
 * but slows down a JVM's first searches if they call it often.
 */
final class TieredKernels extends VectorKernels {
  private final ScalarKernels scalar = new ScalarKernels();

  @Override
  public void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    if (KernelHandover.isScalarTurn()) {
      scalar.widen(halves, offset, out, outOffset, count);
    } else {
      super.widen(halves, offset, out, outOffset, count);
    }
  }

  @Override
  public void scale(
      MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count) {
    if (KernelHandover.isScalarTurn()) {
      scalar.scale(bytes, offset, step, out, outOffset, count);
    } else {
      super.scale(bytes, offset, step, out, outOffset, count);
    }
  }

  @Override
  public void decode(
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at) {
    if (KernelHandover.isScalarTurn()) {
      scalar.decode(codebook, residuals, record, gain, out, at);
    } else {
      super.decode(codebook, residuals, record, gain, out, at);
    }
  }

  @Override
  public void dots(FloatPanel panel, RowBlock rows, int count, float[] out, int at, int stride) {
    if (KernelHandover.isScalarTurn()) {
      scalar.dots(panel, rows, count, out, at, stride);
    } else {
      super.dots(panel, rows, count, out, at, stride);
    }
  }

  @Override
  public void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow) {
    if (KernelHandover.isScalarTurn()) {
      scalar.dots(panel, rows, count, out, outRow);
    } else {
      super.dots(panel, rows, count, out, outRow);
    }
  }

  @Override
  public void dotsWithOne(ShortRows token, ByteRowBlock rows, int count, float[] out, int at) {
    if (KernelHandover.isScalarTurn()) {
      scalar.dotsWithOne(token, rows, count, out, at);
    } else {
      super.dotsWithOne(token, rows, count, out, at);
    }
  }

  @Override
  public void raiseBest(BytePanel panel, ShortRows rows, int[] chosen, int count, BestLanes best) {
    if (KernelHandover.isScalarTurn()) {
      scalar.raiseBest(panel, rows, chosen, count, best);
    } else {
      super.raiseBest(panel, rows, chosen, count, best);
    }
  }

  @Override
  public void nearestCodewords(FloatPanel panel, int subspace, RowBlock codewords, int[] nearest) {
    if (KernelHandover.isScalarTurn()) {
      scalar.nearestCodewords(panel, subspace, codewords, nearest);
    } else {
      super.nearestCodewords(panel, subspace, codewords, nearest);
    }
  }

  @Override
  public void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out) {
    if (KernelHandover.isScalarTurn()) {
      scalar.negatedSquaredDistances(panel, rows, count, out);
    } else {
      super.negatedSquaredDistances(panel, rows, count, out);
    }
  }

  @Override
  public void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    if (KernelHandover.isScalarTurn()) {
      scalar.foldMax(scores, rows, width, best, at);
    } else {
      super.foldMax(scores, rows, width, best, at);
    }
  }

  @Override
  public void foldMin(float[] scores, int rows, int width, float[] worst) {
    if (KernelHandover.isScalarTurn()) {
      scalar.foldMin(scores, rows, width, worst);
    } else {
      super.foldMin(scores, rows, width, worst);
    }
  }

  @Override
  public void addOuterProduct(
      float[] scores, float[] perRow, float[] perLane, int width, float[] out) {
    if (KernelHandover.isScalarTurn()) {
      scalar.addOuterProduct(scores, perRow, perLane, width, out);
    } else {
      super.addOuterProduct(scores, perRow, perLane, width, out);
    }
  }

  @Override
  public void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out) {
    if (KernelHandover.isScalarTurn()) {
      scalar.top(scores, rows, width, lanes, size, out);
    } else {
      super.top(scores, rows, width, lanes, size, out);
    }
  }

  @Override
  public int collectAbove(
      int[] values, int count, int mask, int floor, int[] out, int at, int end) {
    return KernelHandover.isScalarTurn()
        ? scalar.collectAbove(values, count, mask, floor, out, at, end)
        : super.collectAbove(values, count, mask, floor, out, at, end);
  }

  @Override
  public void toBytes(
      float[] scores,
      int from,
      int to,
      int width,
      float[] base,
      float[] scale,
      byte[] out,
      int at) {
    if (KernelHandover.isScalarTurn()) {
      scalar.toBytes(scores, from, to, width, base, scale, out, at);
    } else {
      super.toBytes(scores, from, to, width, base, scale, out, at);
    }
  }

  @Override
  public void scoreCodewords(
      FloatPanel panel, int subspace, RowBlock codewords, float[] scale, byte[] out, int at) {
    if (KernelHandover.isScalarTurn()) {
      scalar.scoreCodewords(panel, subspace, codewords, scale, out, at);
    } else {
      super.scoreCodewords(panel, subspace, codewords, scale, out, at);
    }
  }

  @Override
  public int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    return KernelHandover.isScalarTurn()
        ? scalar.chamfer(table, codes, firstToken, count)
        : super.chamfer(table, codes, firstToken, count);
  }

  @Override
  public void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    if (KernelHandover.isScalarTurn()) {
      scalar.pick(table, codes, firstToken, count, out);
    } else {
      super.pick(table, codes, firstToken, count, out);
    }
  }

  @Override
  public void sumCodewords(byte[][] codewords, int width, TokenPicks picks) {
    if (KernelHandover.isScalarTurn()) {
      scalar.sumCodewords(codewords, width, picks);
    } else {
      super.sumCodewords(codewords, width, picks);
    }
  }

  @Override
  public void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    if (KernelHandover.isScalarTurn()) {
      scalar.foldPicks(table, picks, from, to, best);
    } else {
      super.foldPicks(table, picks, from, to, best);
    }
  }
}
