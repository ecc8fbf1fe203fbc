package dev.jgem.internal.filter;

import static dev.jgem.layout.records.ScalarLayouts.I64;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * An off-heap bit set with one bit for each document. Bits at or past {@link #size} are always 0.
 * Only one thread at a time may change the set.
 */
final class DocumentBitSet {
  private final Arena arena;
  private MemorySegment words = MemorySegment.NULL;
  private long bytes;
  private int size;

  DocumentBitSet(Arena arena) {
    this.arena = arena;
  }

  int size() {
    return size;
  }

  /** Extends the set to {@code documents} bits. The new bits are 0. */
  void grow(int documents) {
    size = documents;
    bytes = 8 * Math.ceilDiv((long) documents, Long.SIZE);
    if (words.byteSize() < bytes) {
      words = arena.allocate(2 * bytes, 8).copyFrom(words);
    }
  }

  void clear(int documents) {
    words.asSlice(0, bytes).fill((byte) 0);
    grow(documents);
  }

  boolean get(int document) {
    return (words.get(I64, wordOffset(document)) >>> document & 1) != 0;
  }

  /** Returns the 64 bits from a document on. Those past the end of the set are 0. */
  long bits(int first) {
    long at = wordOffset(first);
    long next = at + 8 < bytes ? words.get(I64, at + 8) : 0;
    // The shift is in two steps, because Java ignores a shift by 64.
    return words.get(I64, at) >>> first | next << 1 << (63 - (first & 63));
  }

  void set(int document) {
    words.set(I64, wordOffset(document), words.get(I64, wordOffset(document)) | 1L << document);
  }

  void unset(int document) {
    words.set(I64, wordOffset(document), words.get(I64, wordOffset(document)) & ~(1L << document));
  }

  /**
   * Returns the first set bit at or after {@code from}. If no bit before {@code end} is set,
   * returns some number that is at least {@code end}.
   */
  int next(int from, int end) {
    for (int document = from; document < end; document = (document | 63) + 1) {
      long rest = words.get(I64, wordOffset(document)) >>> document;
      if (rest != 0) {
        return document + Long.numberOfTrailingZeros(rest);
      }
    }
    return end;
  }

  int count() {
    int count = 0;
    for (long at = 0; at < bytes; at += 8) {
      count += Long.bitCount(words.get(I64, at));
    }
    return count;
  }

  /** Takes its bits from an array, in which those at or past {@link #size} must be 0. */
  void copy(long[] source) {
    MemorySegment.copy(source, 0, words, I64, 0, (int) (bytes / 8));
  }

  void and(DocumentBitSet other) {
    for (long at = 0; at < bytes; at += 8) {
      words.set(I64, at, words.get(I64, at) & other.words.get(I64, at));
    }
  }

  void or(DocumentBitSet other) {
    for (long at = 0; at < bytes; at += 8) {
      words.set(I64, at, words.get(I64, at) | other.words.get(I64, at));
    }
  }

  void invert() {
    for (long at = 0; at < bytes; at += 8) {
      long inside = at + 8 == bytes ? -1L >>> -size : -1L;
      words.set(I64, at, ~words.get(I64, at) & inside);
    }
  }

  private static long wordOffset(int document) {
    return (long) (document >>> 6) << 3;
  }
}
