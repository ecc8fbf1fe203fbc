package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;

/**
 * Records which documents the current graph walk has seen, and which of them it has expanded. One
 * thread at a time may use an instance.
 */
final class WalkMarks {
  /**
   * For each document, twice the number of the last walk that saw it, plus one if that walk also
   * expanded it. Starting a walk therefore does not need to clear the array.
   */
  private OffHeapInts marks = OffHeapInts.EMPTY;

  private int walk;

  /** Grows the array, if necessary, to hold {@code documents} documents, and returns this. */
  WalkMarks cover(int documents, Arena arena) {
    marks = marks.atLeast(documents, arena);
    return this;
  }

  void startWalk() {
    walk += 2;
    if (walk == 0) {
      marks.segment().fill((byte) 0);
      walk = 2;
    }
  }

  /** Marks a document as seen, and returns true if the current walk had not seen it before. */
  boolean see(int document) {
    boolean unseen = (marks.get(document) & ~1) != walk;
    if (unseen) {
      marks.set(document, walk);
    }
    return unseen;
  }

  /** Marks a seen document as expanded, and returns true if it was not expanded before. */
  boolean expand(int document) {
    boolean first = marks.get(document) == walk;
    marks.set(document, walk + 1);
    return first;
  }

  int prefetch(int document) {
    return marks.get(document);
  }
}
