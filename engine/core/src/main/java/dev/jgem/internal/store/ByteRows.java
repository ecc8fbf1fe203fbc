package dev.jgem.internal.store;

import static dev.jgem.layout.Scalars.F32;
import static dev.jgem.layout.Scalars.I8;

import dev.jgem.internal.kernel.Kernels;
import java.lang.foreign.MemorySegment;

/** Vectors as signed bytes, each with a float32 step that its bytes are multiples of. */
public record ByteRows(MemorySegment bytes, MemorySegment steps, long count, int dimensions)
    implements Rows {
  @Override
  public void read(long first, int count, float[] out, int outRow) {
    for (int i = 0; i < count; i++) {
      float step = steps.get(F32, 4 * (first + i));
      Kernels.BEST.scale(
          bytes, (first + i) * dimensions, step, out, (outRow + i) * dimensions, dimensions);
    }
  }

  @Override
  public int prefetch(long row) {
    return bytes.get(I8, row * dimensions)
        + bytes.get(I8, (row + 1) * dimensions - 1)
        + steps.get(I8, 4 * row);
  }

  /** Stores row {@code row} of {@code values}, rounded. */
  public void write(long to, float[] values, int row) {
    float largest = 0;
    for (int d = 0; d < dimensions; d++) {
      largest = Math.max(largest, Math.abs(values[row * dimensions + d]));
    }
    float step = Math.max(largest / Byte.MAX_VALUE, Float.MIN_NORMAL);
    steps.set(F32, 4 * to, step);
    for (int d = 0; d < dimensions; d++) {
      bytes.set(I8, to * dimensions + d, (byte) Math.round(values[row * dimensions + d] / step));
    }
  }
}
