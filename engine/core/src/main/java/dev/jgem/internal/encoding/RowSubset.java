package dev.jgem.internal.encoding;

import dev.jgem.internal.memory.VectorRows;
import java.util.function.LongUnaryOperator;

/** A view of some rows of a matrix. Row i of the view is row {@code source(i)} of {@code all}. */
public record RowSubset(VectorRows all, long count, LongUnaryOperator source)
    implements VectorRows {
  /** Returns a uniform sample of at most {@code size} rows. */
  public static RowSubset spread(VectorRows all, long size, long seed) {
    long count = Math.min(size, all.count());
    return new RowSubset(all, count, index -> TokenSampler.pick(index, count, all.count(), seed));
  }

  @Override
  public int dimensions() {
    return all.dimensions();
  }

  @Override
  public void read(long first, int count, float[] out, int outRow) {
    for (int i = 0; i < count; i++) {
      all.read(source.applyAsLong(first + i), 1, out, outRow + i);
    }
  }

  @Override
  public void pageIn(long first, int count) {
    for (int i = 0; i < count; i++) {
      all.pageIn(source.applyAsLong(first + i), 1);
    }
  }
}
