package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * The graph as of one commit: the graph file, overlaid with the first {@code count} revisions. A
 * revision replaces all the links of one document.
 *
 * <p>Any thread may read an instance without locks while one thread advances the latest instance.
 * Instances for later commits share {@code newest} and {@code previous}, so a reader may find a
 * revision past its own {@code count}. The reader then follows {@code previous} back to a revision
 * of its own commit. That is safe because the writer stores a revision's {@code previous} entry,
 * issues a release fence and only then updates {@code newest}, and the reader issues an acquire
 * fence after it loads {@code newest}. Whenever {@code previous} is reallocated, so is {@code
 * newest}.
 *
 * @param records the revisions file
 * @param newest for each document, the number of its latest revision, counted from 1, or 0 if it
 *     has none
 * @param previous for each revision, the number of the same document's preceding revision, or 0 if
 *     there is none
 */
public record RevisedGraph(
    ProximityGraph base, OffHeapInts records, int count, OffHeapInts newest, OffHeapInts previous)
    implements GraphLinks {

  public static RevisedGraph of(ProximityGraph base) {
    return new RevisedGraph(base, OffHeapInts.EMPTY, 0, OffHeapInts.EMPTY, OffHeapInts.EMPTY);
  }

  /**
   * Returns the graph of a later commit, given that commit's revisions file. Call this method only
   * on the latest instance.
   */
  public RevisedGraph advance(OffHeapInts later, int documents, Arena arena) {
    int laterCount = (int) (later.length() / stride());
    if (laterCount == count) {
      return this;
    }
    OffHeapInts grownPrevious = previous.atLeast(laterCount, arena);
    OffHeapInts grownNewest = newest.atLeast(documents, arena);
    if (grownPrevious.length() > previous.length() && grownNewest.length() == newest.length()) {
      // Stop sharing newest, so that older instances never find a revision that is missing from
      // their own previous array.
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
