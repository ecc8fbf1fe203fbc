package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.I8;
import static dev.jgem.layout.records.ScalarLayouts.LINE_BYTES;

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
   * Prefetches consecutive rows. One burst of loads overlaps more cache misses than the reads
   * between a kernel's calls would. The caller must store the result here too.
   */
  default int prefetchRun(long first, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += prefetch(first + i);
    }
    return sum;
  }

  /**
   * Prefetches the first {@code count} of some rows that lie far apart. The hardware prefetcher
   * cannot predict such reads, so this method may read more of each row than {@link #prefetch}
   * does. The caller must store the result here too.
   */
  default int prefetchIsolated(long[] rows, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += prefetch(rows[i]);
    }
    return sum;
  }

  /** Reads a byte from every cache line of a range, except perhaps the last. */
  static int touchRange(MemorySegment segment, long offset, long bytes) {
    int lines = (int) (bytes / LINE_BYTES);
    int sum = 0;
    for (int line = 0; line < lines; line++) {
      sum += segment.get(I8, offset + (long) line * LINE_BYTES);
    }
    return sum;
  }

  /**
   * Reads a byte from every cache line of some records. It takes one line of each record at a time,
   * so that the misses of different pages overlap.
   */
  static int touchRecords(MemorySegment segment, long recordBytes, long[] records, int count) {
    int sum = 0;
    // Records need not be aligned, so the last step reads each record's last byte.
    for (long at = 0; at < recordBytes + LINE_BYTES; at += LINE_BYTES) {
      long within = Math.min(at, recordBytes - 1);
      for (int i = 0; i < count; i++) {
        sum += segment.get(I8, records[i] * recordBytes + within);
      }
    }
    return sum;
  }

  /**
   * Asks the operating system to read exactly these rows from disk. An ordinary page fault would
   * read ahead by up to several megabytes, and evict as much useful data from the page cache.
   */
  default void pageIn(long first, int count) {}

  /** Implements {@link #pageIn} for a range of a segment, which need not be mapped. */
  static void loadRange(MemorySegment segment, long offset, long bytes) {
    if (segment.isMapped()) {
      segment.asSlice(offset, bytes).load();
    }
  }
}
