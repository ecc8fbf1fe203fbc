package dev.jgem.internal.memory;

/** The first {@code boundary} rows of one matrix, followed by all rows of another. */
public record JoinedRows(VectorRows head, long boundary, VectorRows tail) implements VectorRows {
  @Override
  public long count() {
    return boundary + tail.count();
  }

  @Override
  public int dimensions() {
    return head.dimensions();
  }

  @Override
  public void read(long first, int count, float[] out, int outRow) {
    int fromHead = Math.clamp(boundary - first, 0, count);
    if (fromHead > 0) {
      head.read(first, fromHead, out, outRow);
    }
    if (fromHead < count) {
      tail.read(first + fromHead - boundary, count - fromHead, out, outRow + fromHead);
    }
  }

  @Override
  public int prefetch(long row) {
    return row < boundary ? head.prefetch(row) : tail.prefetch(row - boundary);
  }
}
