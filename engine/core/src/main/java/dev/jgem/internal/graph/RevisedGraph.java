package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * The graph file with the revisions up to one commit. Later commits share its memory, and it never
 * sees their revisions.
 *
 * @param records the revisions file
 * @param newest for each document, the number from 1 of its last revision, or 0
 * @param previous for each revision, the number of the same document's one before, or 0
 */
public record RevisedGraph(
    ProximityGraph base, OffHeapInts records, int count, OffHeapInts newest, OffHeapInts previous)
    implements GraphLinks {

  public static RevisedGraph of(ProximityGraph base) {
    return new RevisedGraph(base, OffHeapInts.EMPTY, 0, OffHeapInts.EMPTY, OffHeapInts.EMPTY);
  }

  /** That of a later commit. Only the latest may be advanced. */
  public RevisedGraph advance(OffHeapInts later, int documents, Arena arena) {
    int laterCount = (int) (later.length() / stride());
    if (laterCount == count) {
      return this;
    }
    OffHeapInts grownPrevious = previous.atLeast(laterCount, arena);
    OffHeapInts grownNewest = newest.atLeast(documents, arena);
    if (grownPrevious.length() > previous.length() && grownNewest.length() == newest.length()) {
      // This one must never find a revision that its own memory lacks.
      grownNewest =
          new OffHeapInts(
              OffHeapInts.allocate(arena, newest.length()).segment().copyFrom(newest.segment()));
    }
    for (int revision = count; revision < laterCount; revision++) {
      int document = Objects.checkIndex(later.get(revision * stride()), documents);
      grownPrevious.set(revision, grownNewest.get(document));
      VarHandle.releaseFence();
      grownNewest.set(document, revision + 1);
    }
    return new RevisedGraph(base, later, laterCount, grownNewest, grownPrevious);
  }

  @Override
  public int slots() {
    return base.slots();
  }

  @Override
  public int degree(int document) {
    int revision = revisionOf(document);
    return revision == 0 ? base.degree(document) : records.get((revision - 1) * stride() + 1);
  }

  @Override
  public int copy(int document, int[] out) {
    int revision = revisionOf(document);
    return revision == 0
        ? base.copy(document, out)
        : ProximityGraph.copy(records, (revision - 1) * stride() + 1, out);
  }

  private int revisionOf(int document) {
    int revision = document < newest.length() ? newest.get(document) : 0;
    VarHandle.acquireFence();
    while (revision > count) {
      revision = previous.get(revision - 1);
    }
    return revision;
  }

  private long stride() {
    return 2L + base.slots();
  }
}
