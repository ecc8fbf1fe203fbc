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
 * The SIMD kernels, written with the Vector API. Each method delegates to the class that holds its
 * loop. Loading this class requires the {@code jdk.incubator.vector} module.
 */
public sealed class VectorKernels implements Kernels permits TieredKernels {
  /** Returns the width in bits of the SIMD vectors in use. */
  public static int bits() {
    return VectorShapes.BITS;
  }

  @Override
  public int tableWidth() {
    return VectorShapes.BITS >= 256 ? FloatPanel.WIDE : FloatPanel.NARROW;
  }

  @Override
  public void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    ConversionKernels.widen(halves, offset, out, outOffset, count);
  }

  @Override
  public void scale(
      MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count) {
    ConversionKernels.scale(bytes, offset, step, out, outOffset, count);
  }

  @Override
  public void decode(
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at) {
    ConversionKernels.decode(codebook, residuals, record, gain, out, at);
  }

  @Override
  public void dots(FloatPanel panel, RowBlock rows, int count, float[] out, int at, int stride) {
    ProductKernels.dots(panel, rows, count, out, at, stride);
  }

  @Override
  public void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow) {
    ShortProductKernels.dots(panel, rows, count, out, outRow);
  }

  @Override
  public void dotsWithOne(ShortRows token, ByteRowBlock rows, int count, float[] out, int at) {
    ShortProductKernels.dotsWithOne(token, rows, count, out, at);
  }

  @Override
  public void raiseBest(BytePanel panel, ShortRows rows, int[] chosen, int count, BestLanes best) {
    NearestKernels.raiseBest(panel, rows, chosen, count, best);
  }

  @Override
  public void nearestCodewords(FloatPanel panel, int subspace, RowBlock codewords, int[] nearest) {
    NearestKernels.nearestCodewords(panel, subspace, codewords, nearest);
  }

  @Override
  public void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out) {
    ProductKernels.negatedSquaredDistances(panel, rows, count, out);
  }

  @Override
  public void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    ReductionKernels.foldMax(scores, rows, width, best, at);
  }

  @Override
  public void foldMin(float[] scores, int rows, int width, float[] worst) {
    ReductionKernels.foldMin(scores, rows, width, worst);
  }

  @Override
  public void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow) {
    ReductionKernels.argMax(scores, rows, width, best, bestRow);
  }

  @Override
  public void addOuterProduct(
      float[] scores, float[] perRow, float[] perLane, int width, float[] out) {
    ReductionKernels.addOuterProduct(scores, perRow, perLane, width, out);
  }

  @Override
  public void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out) {
    ReductionKernels.top(scores, rows, width, lanes, size, out);
  }

  @Override
  public int collectAbove(
      int[] values, int count, int mask, int floor, int[] out, int at, int end) {
    return ReductionKernels.collectAbove(values, count, mask, floor, out, at, end);
  }

  @Override
  public void toDistances(float[] scores, int first, int rows, int width, float[] laneBias) {
    ReductionKernels.toDistances(scores, first, rows, width, laneBias);
  }

  @Override
  public int cheapest(float[] costs, int at, int[] tags, int width) {
    return ReductionKernels.cheapest(costs, at, tags, width);
  }

  @Override
  public float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length) {
    return ConversionKernels.squaredDistance(halves, offsetA, offsetB, length);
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
    ConversionKernels.toBytes(scores, from, to, width, base, scale, out, at);
  }

  @Override
  public void scoreCodewords(
      FloatPanel panel, int subspace, RowBlock codewords, float[] scale, byte[] out, int at) {
    ResidualKernels.scoreCodewords(panel, subspace, codewords, scale, out, at);
  }

  @Override
  public int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    return table.width == FloatPanel.NARROW
        ? NarrowLookupKernels.chamfer(table, codes, firstToken, count)
        : WideLookupKernels.chamfer(table, codes, firstToken, count);
  }

  @Override
  public void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    if (table.width == FloatPanel.NARROW) {
      NarrowLookupKernels.pick(table, codes, firstToken, count, out);
    } else {
      WideLookupKernels.pick(table, codes, firstToken, count, out);
    }
  }

  @Override
  public void sumCodewords(byte[][] codewords, int width, TokenPicks picks) {
    ResidualKernels.sumCodewords(codewords, width, picks);
  }

  @Override
  public void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    ResidualKernels.foldPicks(table, picks, from, to, best);
  }
}
