package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.F16_MAX;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Float16 vectors in native or mapped memory. */
public record HalfRows(MemorySegment segment, long count, int dimensions) implements VectorRows {
  public static HalfRows allocate(Arena arena, long count, int dimensions) {
    return new HalfRows(
        arena.allocate(2 * count * dimensions, ScalarLayouts.LINE_BYTES), count, dimensions);
  }

  @Override
  public void read(long first, int count, float[] out, int outRow) {
    Kernels.BEST.widen(segment, offset(first), out, outRow * dimensions, count * dimensions);
  }

  /** Stores row {@code row} of {@code values} as row {@code to}, clamped to the float16 range. */
  public void write(long to, float[] values, int row) {
    long at = offset(to);
    for (int d = 0; d < dimensions; d++) {
      segment.set(F16, at + 2L * d, toHalf(values[row * dimensions + d]));
    }
  }

  public static short toHalf(float value) {
    return Float.floatToFloat16(Math.max(-F16_MAX, Math.min(value, F16_MAX)));
  }

  public long offset(long row) {
    return 2 * row * dimensions;
  }

  @Override
  public int prefetchIsolated(long[] rows, int count) {
    return VectorRows.touchRecords(segment, offset(1), rows, count);
  }

  @Override
  public int prefetchRun(long first, int count) {
    return VectorRows.touchRange(segment, offset(first), offset(count));
  }

  @Override
  public void pageIn(long first, int count) {
    VectorRows.loadRange(segment, offset(first), offset(count));
  }
}
