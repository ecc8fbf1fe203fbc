package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.F32;

import java.lang.foreign.MemorySegment;

/** Float32 vectors in native or mapped memory. */
public record FloatRows(MemorySegment segment, long count, int dimensions) implements VectorRows {
  @Override
  public void read(long first, int count, float[] out, int outRow) {
    MemorySegment.copy(
        segment, F32, 4 * first * dimensions, out, outRow * dimensions, count * dimensions);
  }

  @Override
  public int prefetchRun(long first, int count) {
    return VectorRows.touchRange(segment, 4 * first * dimensions, 4L * count * dimensions);
  }

  @Override
  public void pageIn(long first, int count) {
    VectorRows.loadRange(segment, 4 * first * dimensions, 4L * count * dimensions);
  }
}
