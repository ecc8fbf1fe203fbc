package dev.jgem.internal.postings;

import static dev.jgem.layout.ScalarLayouts.I64;

import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;

/**
 * The posting lists of the documents past those of the postings file, made from their codes. One
 * thread at a time adds, while any number read. A list that is full moves to twice the room, and
 * leaves the old one for its readers.
 */
public final class RecentPostings {
  private static final int MIN_ROOM = 4;

  private final Arena arena;

  /** For each centroid, one long: its start in units of {@link #MIN_ROOM}, above its length. */
  private MemorySegment heads;

  private OffHeapInts pool = OffHeapInts.EMPTY;
  private long used;

  public RecentPostings(int centroids, Arena arena) {
    this.arena = arena;
    heads = arena.allocate(8L * centroids, 8);
  }

  /** The lists so far. They may gain later documents, which a reader must pass over. */
  public PostingLists view() {
    return new View(heads, pool);
  }

  public void add(DocumentTable documents, TokenCodes codes, int document) {
    long first = documents.firstToken(document);
    for (int i = documents.tokens(document) - 1; i >= 0; i--) {
      add(codes.get(first + i), document);
    }
  }

  private void add(int centroid, int document) {
    long head = heads.get(I64, 8L * centroid);
    long start = start(head);
    int length = (int) head;
    if (length > 0 && pool.get(start + length - 1) == document) {
      return;
    }
    if (length == 0 || (length >= MIN_ROOM && Integer.bitCount(length) == 1)) {
      long moved = take(Math.max(MIN_ROOM, 2L * length));
      MemorySegment.copy(pool.segment(), 4 * start, pool.segment(), 4 * moved, 4L * length);
      start = moved;
    }
    pool.set(start + length, document);
    VarHandle.releaseFence();
    heads.set(I64, 8L * centroid, (long) Math.toIntExact(start / MIN_ROOM) << 32 | (length + 1));
  }

  private long take(long room) {
    if (pool.length() < used + room) {
      pool = pool.atLeast(Math.max(used + room, heads.byteSize()), arena);
      // An older view must never find a list that its own pool lacks.
      heads = arena.allocate(heads.byteSize(), 8).copyFrom(heads);
    }
    used += room;
    return used - room;
  }

  private static long start(long head) {
    return (head >>> 32) * MIN_ROOM;
  }

  private record View(MemorySegment heads, OffHeapInts entries) implements PostingLists {
    @Override
    public void locate(int centroid, long[] starts, long[] ends, int index) {
      long head = heads.get(I64, 8L * centroid);
      VarHandle.acquireFence();
      starts[index] = start(head);
      ends[index] = start(head) + (int) head;
    }

    @Override
    public int documentBound() {
      return Integer.MAX_VALUE;
    }
  }
}
