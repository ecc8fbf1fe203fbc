package dev.jgem.internal.memory;

import static dev.jgem.layout.ScalarLayouts.F32;
import static dev.jgem.layout.ScalarLayouts.I8;
import static dev.jgem.layout.ScalarLayouts.LINE_BYTES;
import static dev.jgem.layout.ScaledByteLayout.SCALE_AT;
import static dev.jgem.layout.ScaledByteLayout.VALUES_AT;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.layout.ScaledByteLayout;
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
  public int prefetchIsolated(long row) {
    // Records are not aligned, so the last byte may lie in a cache line that the loop skips.
    long last = offset(row + 1) - 1;
    int sum = segment.get(I8, last);
    for (long at = offset(row); at < last; at += LINE_BYTES) {
      sum += segment.get(I8, at);
    }
    return sum;
  }

  @Override
  public void pageIn(long first, int count) {
    segment.asSlice(offset(first), offset(count)).load();
  }

  private long offset(long row) {
    return row * ScaledByteLayout.recordBytes(dimensions);
  }
}
