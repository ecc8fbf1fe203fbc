package dev.jgem.internal.kernel;

import java.lang.foreign.MemorySegment;

/**
 * The kernels on the Vector API. Loading this class needs the {@code jdk.incubator.vector} module.
 */
public final class VectorKernels implements Kernels {
  /** The width of the vectors in use. */
  public static int bits() {
    return Species.BITS;
  }

  @Override
  public int tableWidth() {
    return Species.BITS >= 256 ? Panel.WIDE : Panel.NARROW;
  }

  @Override
  public void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    Conversions.widen(halves, offset, out, outOffset, count);
  }

  @Override
  public void scale(
      MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count) {
    Conversions.scale(bytes, offset, step, out, outOffset, count);
  }

  @Override
  public void dots(
      Panel panel, int firstDimension, RowBlock rows, int count, float[] out, int at, int stride) {
    Products.dots(panel, firstDimension, rows, count, out, at, stride);
  }

  @Override
  public void widenBytes(MemorySegment bytes, long offset, ShortTile tile, int row) {
    ShortProducts.widen(bytes, offset, tile, row);
  }

  @Override
  public void dots(ShortPanel panel, ShortTile tile, float[] out, int at) {
    ShortProducts.dots(panel, tile, out, at);
  }

  @Override
  public void negatedSquaredDistances(Panel panel, RowBlock rows, int count, float[] out) {
    Products.negatedSquaredDistances(panel, rows, count, out);
  }

  @Override
  public void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    Reductions.foldMax(scores, rows, width, best, at);
  }

  @Override
  public void foldMin(float[] scores, int rows, int width, float[] worst) {
    Reductions.foldMin(scores, rows, width, worst);
  }

  @Override
  public void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow) {
    Reductions.argMax(scores, rows, width, best, bestRow);
  }

  @Override
  public void addOuterProduct(
      float[] scores, float[] perRow, float[] perLane, int width, float[] out) {
    Reductions.addOuterProduct(scores, perRow, perLane, width, out);
  }

  @Override
  public void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out) {
    Reductions.top(scores, rows, width, lanes, size, out);
  }

  @Override
  public int drain(
      MemorySegment tallies, int from, int to, int floor, int[] where, float[] values, int room) {
    return Reductions.drain(tallies, from, to, floor, where, values, room);
  }

  @Override
  public void toDistances(float[] scores, int rows, int width, float[] laneBias) {
    Reductions.toDistances(scores, rows, width, laneBias);
  }

  @Override
  public int cheapest(float[] costs, int at, int[] tags, int width) {
    return Reductions.cheapest(costs, at, tags, width);
  }

  @Override
  public float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length) {
    return Conversions.squaredDistance(halves, offsetA, offsetB, length);
  }

  @Override
  public void toBytes(
      float[] scores, int from, int to, int width, float[] base, float[] scale, byte[] out) {
    Conversions.toBytes(scores, from, to, width, base, scale, out);
  }

  @Override
  public void toShorts(float[] scores, int count, float scale, MemorySegment out, long offset) {
    Conversions.toShorts(scores, count, scale, out, offset);
  }

  @Override
  public int chamfer(ScoreTable table, Codes codes, long firstToken, int count) {
    return table.width == Panel.NARROW
        ? NarrowLookups.chamfer(table, codes, firstToken, count)
        : WideLookups.chamfer(table, codes, firstToken, count);
  }

  @Override
  public void pick(ScoreTable table, Codes codes, long firstToken, int count, TokenPicks out) {
    if (table.width == Panel.NARROW) {
      NarrowLookups.pick(table, codes, firstToken, count, out);
    } else {
      WideLookups.pick(table, codes, firstToken, count, out);
    }
  }

  @Override
  public void sumCodewords(MemorySegment codewords, int width, TokenPicks picks) {
    ResidualScores.sumCodewords(codewords, width, picks);
  }

  @Override
  public void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    ResidualScores.foldPicks(table, picks, from, to, best);
  }
}
