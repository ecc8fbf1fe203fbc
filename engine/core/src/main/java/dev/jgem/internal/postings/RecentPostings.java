package dev.jgem.internal.postings;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * In-memory posting lists for the documents that were added after the postings file was written.
 * The lists are built from the documents' codes.
 *
 * <p>One thread at a time may add documents and take views, while any number of threads read the
 * views without locks. Three rules make that safe:
 *
 * <ul>
 *   <li>An entry is never overwritten. A full list is copied to a slice of twice the capacity, and
 *       the old slice stays intact for its readers.
 *   <li>A list's start and length share one aligned long, its head. The writer stores the entries
 *       and then the head, with release semantics. A reader loads the head with acquire semantics,
 *       so it sees the head whole, and every entry that the head covers.
 *   <li>When the pool is reallocated, so are the heads. The heads of a view therefore never point
 *       outside that view's pool.
 * </ul>
 */
public final class RecentPostings {
  private static final int MIN_CAPACITY = 4;

  /** Accesses a head by its byte offset. Only an aligned layout allows atomic access. */
  private static final VarHandle HEAD = ValueLayout.JAVA_LONG.varHandle();

  private final Arena arena;

  /**
   * One long for each centroid. The high 32 bits hold the start of its list in the pool, in units
   * of {@link #MIN_CAPACITY}, and the low 32 bits hold the list's length.
   */
  private MemorySegment heads;

  private OffHeapInts pool = OffHeapInts.EMPTY;
  private long used;

  public RecentPostings(int centroids, Arena arena) {
    this.arena = arena;
    heads = arena.allocate(8L * centroids, 8);
  }

  /**
   * Returns a view of the lists. Documents that are added later may appear in the view, so a reader
   * must skip those beyond its own snapshot.
   */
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
    long head = (long) HEAD.get(heads, 8L * centroid);
    long start = start(head);
    int length = (int) head;
    if (length > 0 && pool.get(start + length - 1) == document) {
      return;
    }
    if (length == 0 || (length >= MIN_CAPACITY && Integer.bitCount(length) == 1)) {
      long moved = reserve(Math.max(MIN_CAPACITY, 2L * length));
      MemorySegment.copy(pool.segment(), 4 * start, pool.segment(), 4 * moved, 4L * length);
      start = moved;
    }
    pool.set(start + length, document);
    HEAD.setRelease(
        heads, 8L * centroid, (long) Math.toIntExact(start / MIN_CAPACITY) << 32 | (length + 1));
  }

  private long reserve(long capacity) {
    if (pool.length() < used + capacity) {
      pool = pool.atLeast(Math.max(used + capacity, heads.byteSize()), arena);
      // Older views keep the old heads, which point only into the old pool.
      heads = arena.allocate(heads.byteSize(), 8).copyFrom(heads);
    }
    used += capacity;
    return used - capacity;
  }

  private static long start(long head) {
    return (head >>> 32) * MIN_CAPACITY;
  }

  private record View(MemorySegment heads, OffHeapInts entries) implements PostingLists {
    @Override
    public void locate(int centroid, long[] starts, long[] ends, int index) {
      long head = (long) HEAD.getAcquire(heads, 8L * centroid);
      starts[index] = start(head);
      ends[index] = start(head) + (int) head;
    }

    @Override
    public int documentBound() {
      return Integer.MAX_VALUE;
    }
  }
}
