package dev.jgem.internal.store;

/** A matrix of vectors that is read as float32. Any thread may read. */
public interface Rows {
  long count();

  int dimensions();

  /** Copies {@code count} rows to {@code out}, starting at its row {@code outRow}. */
  void read(long first, int count, float[] out, int outRow);

  /** Starts to pull a row into the cache. The caller keeps the result, or the loads are dropped. */
  default int prefetch(long row) {
    return 0;
  }

  /**
   * Has the system read these rows from disk, and no others. A page fault would read ahead, by up
   * to megabytes, and push out as much of what is needed.
   */
  default void pageIn(long first, int count) {}
}
