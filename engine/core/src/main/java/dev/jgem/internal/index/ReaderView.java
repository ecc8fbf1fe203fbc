package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.ScratchKeepers;
import dev.jgem.internal.concurrent.Uninterruptibly;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The data that searches read, which is one generation of an index or a set of shards, together
 * with a pool of searchers for it.
 *
 * <p>A view is reference-counted without locks. Its owner has one hold from the start, and any
 * thread may take another. The thread that releases the last hold unmaps the view. The count never
 * rises again from zero, so nobody can hold a view that is being unmapped.
 */
public abstract sealed class ReaderView permits OpenGeneration, ShardSet {
  /**
   * How long {@link #retire} waits for readers to leave. Unmapping is slow, so the owner tries to
   * release the last hold itself, and not leave that work to a search.
   */
  private static final long RETIRE_NANOS = 200_000_000;

  private static final long POLL_NANOS = 100_000;

  /**
   * The idle searchers. The last one returned is lent first, since its scratch memory is the most
   * likely to be in the processor's cache.
   */
  private final ConcurrentLinkedDeque<Searcher> idle = new ConcurrentLinkedDeque<>();

  private final ScratchKeepers.Keeper keeper =
      ScratchKeepers.SEARCHERS.add(this::closeIdleSearchers);

  /** The reference count: one for the owner until it retires the view, and one for each reader. */
  private final AtomicInteger holds = new AtomicInteger(1);

  /** Returns the current commit of each shard. An unsharded index counts as one shard. */
  public abstract List<IndexCommit> commits();

  /**
   * Creates a searcher outside the pool. The caller holds this view while it searches, and closes
   * the searcher.
   */
  public abstract Searcher newSearcher(HelperPool helpers);

  abstract void unmap();

  /**
   * Lends a searcher to a thread that holds this view, which must return it with {@link #giveBack}.
   */
  public final Searcher borrow(HelperPool helpers) {
    Searcher searcher = idle.pollFirst();
    return searcher == null ? newSearcher(helpers) : searcher;
  }

  /**
   * Takes back a borrowed searcher. Pass false for {@code reusable} if the search threw: the
   * searcher's scratch memory may then be inconsistent, so it is closed and not pooled.
   */
  public final void giveBack(Searcher searcher, boolean reusable) {
    if (reusable) {
      idle.addFirst(searcher);
      keeper.noteUse();
    } else {
      searcher.close();
    }
  }

  /**
   * Builds the index of each metadata field that a filter has used in {@code earlier}, the view
   * that this one will replace.
   */
  final void prepareLike(ReaderView earlier) {
    for (int shard = 0; shard < Math.min(commits().size(), earlier.commits().size()); shard++) {
      IndexSnapshot index = commits().get(shard).snapshot();
      index
          .fields()
          .indexSameFieldsAs(earlier.commits().get(shard).snapshot().fields(), index.documents());
    }
  }

  /** Returns the number of searchers that are in the pool and not borrowed. */
  public final int idleSearchers() {
    return idle.size();
  }

  /** Takes a hold on this view. Returns false if the last hold has already been released. */
  final boolean hold() {
    return holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  final void release() {
    if (holds.decrementAndGet() == 0) {
      keeper.close();
      closeIdleSearchers();
      unmap();
    }
  }

  private void closeIdleSearchers() {
    for (Searcher searcher = idle.pollFirst(); searcher != null; searcher = idle.pollFirst()) {
      searcher.close();
    }
  }

  /**
   * Releases the owner's hold, after a short wait for readers to leave. Call this only once new
   * readers are sent to another view.
   */
  public final void retire() {
    for (long start = System.nanoTime();
        holds.get() > 1 && System.nanoTime() - start < RETIRE_NANOS; ) {
      Uninterruptibly.park(POLL_NANOS);
    }
    release();
  }
}
