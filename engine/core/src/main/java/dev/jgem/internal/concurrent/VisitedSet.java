package dev.jgem.internal.concurrent;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/** Algorithm 5's shared visited set: a lock-free bit for each document, off the heap. */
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

  /** Empties the set, while no thread uses it. Unless {@code shared}, it skips the atomics. */
  public void reset(boolean shared) {
    this.shared = shared;
    words.fill((byte) 0);
  }

  /** Whether a document is marked, while no other thread marks any. */
  public boolean contains(int document) {
    return (words.get(ValueLayout.JAVA_LONG, (long) (document >>> 6) << 3) >>> document & 1) != 0;
  }

  /** Marks a document. Of all the calls for one document, exactly one returns true. */
  public boolean visit(int document) {
    long at = (long) (document >>> 6) << 3;
    long bit = 1L << document;
    // Bits are only ever set, so a stale read costs an atomic and nothing else.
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
