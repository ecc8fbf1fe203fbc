package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I8;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.ShortRows;
import java.lang.foreign.MemorySegment;

/**
 * Vectors quantised to signed bytes, in native or mapped memory. Each row has a float32 step, and a
 * value is its byte multiplied by the step.
 */
public record ByteRows(MemorySegment bytes, MemorySegment steps, long count, int dimensions)
    implements VectorRows {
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

  /** Copies {@code count} rows and their steps into a block, from its row {@code blockRow} on. */
  public void copyTo(long first, int count, ByteRowBlock block, int blockRow) {
    MemorySegment.copy(
        bytes, I8, first * dimensions, block.values, blockRow * dimensions, count * dimensions);
    MemorySegment.copy(steps, F32, 4 * first, block.steps, blockRow, count);
  }

  /**
   * Returns the greatest norm of any chunk of any row, which {@link ShortRows#set} needs. Reads
   * every row.
   */
  public double longestChunk() {
    float[] values = new float[dimensions];
    double longest = 0;
    for (long row = 0; row < count; row++) {
      Kernels.BEST.scale(bytes, row * dimensions, 1, values, 0, dimensions);
      longest = Math.max(longest, ShortRows.longestChunk(values, 0, dimensions));
    }
    return longest;
  }

  /** Copies a row of {@code source} to row {@code to}, without rounding it again. */
  public void copy(long to, ByteRows source, long row) {
    MemorySegment.copy(source.bytes, row * dimensions, bytes, to * dimensions, dimensions);
    steps.set(F32, 4 * to, source.steps.get(F32, 4 * row));
  }

  /** Quantises row {@code row} of {@code values}, and stores the result as row {@code to}. */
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
