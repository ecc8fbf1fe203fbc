package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScaledByteLayout.SCALE_AT;
import static dev.jgem.layout.records.ScaledByteLayout.VALUES_AT;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.layout.records.ScaledByteLayout;
import java.lang.foreign.MemorySegment;

/**
 * The token vectors of an index with I8 storage, in mapped memory. Unlike in {@link ByteRows}, each
 * row's scale lies beside its bytes, so that a document is one contiguous read.
 */
public record ScaledByteRows(MemorySegment segment, long count, int dimensions)
    implements VectorRows {
  @Override
  public void read(long first, int count, float[] out, int outRow) {
    for (int i = 0; i < count; i++) {
      long row = first + i;
      Kernels.BEST.scale(
          segment, offset(row) + VALUES_AT, scale(row), out, (outRow + i) * dimensions, dimensions);
    }
  }

  public float scale(long row) {
    return segment.get(F32, offset(row) + SCALE_AT);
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

  private long offset(long row) {
    return row * ScaledByteLayout.recordBytes(dimensions);
  }
}
