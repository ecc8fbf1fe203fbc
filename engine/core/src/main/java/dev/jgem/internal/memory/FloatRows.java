package dev.jgem.internal.memory;

import static dev.jgem.layout.ScalarLayouts.F32;

import java.lang.foreign.MemorySegment;

/** Float32 vectors in native or mapped memory. */
public record FloatRows(MemorySegment segment, long count, int dimensions) implements VectorRows {
  @Override
  public void read(long first, int count, float[] out, int outRow) {
    MemorySegment.copy(
        segment, F32, 4 * first * dimensions, out, outRow * dimensions, count * dimensions);
  }

  @Override
  public void pageIn(long first, int count) {
    segment.asSlice(4 * first * dimensions, 4L * count * dimensions).load();
  }
}
