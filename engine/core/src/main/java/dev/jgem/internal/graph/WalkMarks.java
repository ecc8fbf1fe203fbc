package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;

/** The documents that the walk in hand has seen, and those that it has expanded. For one thread. */
final class WalkMarks {
  /** For each document: twice the last walk that saw it, plus one if that walk expanded it. */
  private OffHeapInts marks = OffHeapInts.EMPTY;

  private int walk;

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

  /** Returns whether it was unseen. */
  boolean see(int document) {
    boolean unseen = (marks.get(document) & ~1) != walk;
    if (unseen) {
      marks.set(document, walk);
    }
    return unseen;
  }

  /** Returns whether a document that was seen had not been expanded. */
  boolean expand(int document) {
    boolean first = marks.get(document) == walk;
    marks.set(document, walk + 1);
    return first;
  }

  int prefetch(int document) {
    return marks.get(document);
  }
}
