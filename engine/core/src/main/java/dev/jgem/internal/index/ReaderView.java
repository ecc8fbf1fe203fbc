package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * What readers see, with its searchers: one generation of an index, or a set of shards. Any thread
 * may hold it, without a lock, and the last to let go unmaps it.
 */
public abstract sealed class ReaderView permits OpenGeneration, ShardSet {
  /** Unmapping takes long, so its owner waits this long to be the last, and spare a search. */
  private static final long RETIRE_NANOS = 200_000_000;

  private static final long POLL_NANOS = 100_000;

  /** Last in, first out, so that the scratch that is still in the cache is used next. */
  private final ConcurrentLinkedDeque<Searcher> idle = new ConcurrentLinkedDeque<>();

  /** Its owner's, and one for each reader. */
  private final AtomicInteger holds = new AtomicInteger(1);

  /** One for each shard. An ordinary index is one shard. */
  public abstract List<IndexCommit> commits();

  abstract Searcher newSearcher(HelperPool helpers);

  abstract void unmap();

  /** A searcher for a holder, who reads {@link #commits} after this and then gives it back. */
  public final Searcher borrow(HelperPool helpers) {
    Searcher searcher = idle.pollFirst();
    return searcher == null ? newSearcher(helpers) : searcher;
  }

  /**
   * Makes a searcher outside the pool for {@link #commits} that were read earlier, which a pooled
   * searcher may have passed. The caller holds this view while it searches, and closes the
   * searcher.
   */
  public final Searcher newSearcherAt(List<IndexCommit> earlier, HelperPool helpers) {
    // Only a single generation moves from commit to commit. A set of shards never changes.
    return earlier.size() == 1
        ? new Searcher(earlier.getFirst().snapshot(), helpers)
        : newSearcher(helpers);
  }

  /** Takes a searcher back. One that is not {@code reusable} threw, and its scratch is unclean. */
  public final void giveBack(Searcher searcher, boolean reusable) {
    if (reusable) {
      idle.addFirst(searcher);
    } else {
      searcher.close();
    }
  }

  /** Builds the indexes of the fields that filters used in the view that this will replace. */
  final void prepareLike(ReaderView earlier) {
    for (int shard = 0; shard < Math.min(commits().size(), earlier.commits().size()); shard++) {
      IndexSnapshot index = commits().get(shard).snapshot();
      index
          .fields()
          .prepareLike(earlier.commits().get(shard).snapshot().fields(), index.documents());
    }
  }

  /** The searchers that nobody has borrowed. */
  public final int idleSearchers() {
    return idle.size();
  }

  /** Returns false if it is unmapped already. */
  final boolean hold() {
    return holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  final void release() {
    if (holds.decrementAndGet() == 0) {
      idle.forEach(Searcher::close);
      idle.clear();
      unmap();
    }
  }

  /** Ends its owner's hold, once nothing leads new readers to it. */
  public final void retire() {
    for (long start = System.nanoTime();
        holds.get() > 1 && System.nanoTime() - start < RETIRE_NANOS; ) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    release();
  }
}
