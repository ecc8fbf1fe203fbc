package dev.jgem.internal.memory;

import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** A matrix of vectors that is read as float32. Any thread may read. */
public interface VectorRows {
  /** The content of the vectors file. */
  static VectorRows ofVectorsFile(IndexShape shape, FilePayloads files) throws IOException {
    MemorySegment values = files.of(FileKind.VECTORS);
    return shape.encoding() == StorageCode.F32
        ? new FloatRows(values, shape.tokens(), shape.dimensions())
        : new HalfRows(values, shape.tokens(), shape.dimensions());
  }

  long count();

  int dimensions();

  /** Copies {@code count} rows to {@code out}, starting at its row {@code outRow}. */
  void read(long first, int count, float[] out, int outRow);

  /** Starts to pull a row into the cache. The caller keeps the result, or the loads are dropped. */
  default int prefetch(long row) {
    return 0;
  }

  /** The same for a lone row, which the processor's own prefetcher cannot foresee. */
  default int touch(long row) {
    return prefetch(row);
  }

  /**
   * Has the system read these rows from disk, and no others. A page fault would read ahead, by up
   * to megabytes, and push out as much of what is needed.
   */
  default void pageIn(long first, int count) {}
}
