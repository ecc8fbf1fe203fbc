package dev.jgem.internal.memory;

import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** A matrix of vectors, read as float32 however they are stored. Any thread may read. */
public interface VectorRows {
  /** With values up to this limit, a score over 1,024 tokens of 4,096 dimensions fits a float. */
  float MAX_MAGNITUDE = 1e15f;

  /** Returns the vectors in an index's vectors file. */
  static VectorRows ofVectorsFile(IndexShape shape, FilePayloads files) throws IOException {
    MemorySegment values = files.of(FileKind.VECTORS);
    return switch (shape.storage()) {
      case F16, COMPACT -> new HalfRows(values, shape.tokens(), shape.dimensions());
      case F32 -> new FloatRows(values, shape.tokens(), shape.dimensions());
      case I8 -> new ScaledByteRows(values, shape.tokens(), shape.dimensions());
    };
  }

  long count();

  int dimensions();

  /** Copies {@code count} rows to {@code out}, starting at its row {@code outRow}. */
  void read(long first, int count, float[] out, int outRow);

  /**
   * Starts to load a row into the CPU cache by reading a few of its bytes. The result has no
   * meaning, but the caller must store it, or the JIT removes the reads.
   */
  default int prefetch(long row) {
    return 0;
  }

  /**
   * Prefetches a row that is read on its own rather than as part of a sequence. The hardware
   * prefetcher cannot predict such a read, so this method may read more of the row than {@link
   * #prefetch} does. The caller must store the result here too.
   */
  default int prefetchIsolated(long row) {
    return prefetch(row);
  }

  /**
   * Asks the operating system to read exactly these rows from disk. An ordinary page fault would
   * read ahead by up to several megabytes, and evict as much useful data from the page cache.
   */
  default void pageIn(long first, int count) {}
}
