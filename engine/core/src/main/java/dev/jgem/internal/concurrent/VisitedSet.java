package dev.jgem.internal.concurrent;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * An off-heap set with one bit for each document. It is the shared visited set of the paper's
 * Algorithm 5.
 *
 * <p>In shared mode, any number of threads may call {@link #visit} without locks. The invariant is
 * that between resets bits are only ever set, each by an atomic OR, so exactly one thread sees a
 * given bit change.
 */
public final class VisitedSet {
  private static final VarHandle WORD = ValueLayout.JAVA_LONG.varHandle();

  private final MemorySegment words;
  private boolean shared;

  public VisitedSet(int documents, Arena arena) {
    this(arena.allocate(ValueLayout.JAVA_LONG, Math.ceilDiv(documents, Long.SIZE)));
  }

  public VisitedSet(MemorySegment words) {
    this.words = words;
  }

  public long capacity() {
    return 8 * words.byteSize();
  }

  /**
   * Empties the set. No other thread may be using it. If {@code shared} is false, {@link #visit}
   * uses no atomic operations, and only one thread at a time may call it.
   */
  public void reset(boolean shared) {
    this.shared = shared;
    words.fill((byte) 0);
  }

  /** Returns whether a document is marked. No other thread may be marking documents meanwhile. */
  public boolean contains(int document) {
    return (words.get(ValueLayout.JAVA_LONG, (long) (document >>> 6) << 3) >>> document & 1) != 0;
  }

  /** Marks a document. Of all the calls for one document, exactly one returns true. */
  public boolean visit(int document) {
    long at = (long) (document >>> 6) << 3;
    long bit = 1L << document;
    // Bits are only ever set, so a stale read costs at most one needless atomic operation.
    long word = words.get(ValueLayout.JAVA_LONG, at);
    if ((word & bit) != 0) {
      return false;
    }
    if (shared) {
      return ((long) WORD.getAndBitwiseOr(words, at, bit) & bit) == 0;
    }
    words.set(ValueLayout.JAVA_LONG, at, word | bit);
    return true;
  }
}
