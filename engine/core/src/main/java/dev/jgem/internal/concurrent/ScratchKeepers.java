package dev.jgem.internal.concurrent;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the scratch memory that the indexes of a JVM keep between calls. Only those that were used
 * last keep theirs. Any thread may call it.
 */
public final class ScratchKeepers {
  /** A writer's scratch is quick to make again, so it also goes after a short idle time. */
  public static final ScratchKeepers WRITERS = new ScratchKeepers(8, TimeUnit.SECONDS.toNanos(10));

  /** A searcher has learned what its steps cost, so it is kept for as long as there is room. */
  public static final ScratchKeepers SEARCHERS =
      new ScratchKeepers(
          Math.max(16, 2 * Runtime.getRuntime().availableProcessors()), Long.MAX_VALUE);

  private final int limit;
  private final long idleNanos;

  /** The keepers that may hold memory. Guarded by this object's lock, as is the next field. */
  private final Set<Keeper> keeping = new HashSet<>();

  private @Nullable Future<?> sweep;

  ScratchKeepers(int limit, long idleNanos) {
    this.limit = limit;
    this.idleNanos = idleNanos;
  }

  /** One holder of scratch memory. */
  public final class Keeper implements AutoCloseable {
    private final Runnable release;
    private volatile long lastUseNanos;
    private volatile boolean isListed;
    private boolean closed;

    private Keeper(Runnable release) {
      this.release = release;
    }

    /**
     * Notes that the holder has used its scratch, which may make another holder release its own.
     */
    public void noteUse() {
      lastUseNanos = System.nanoTime();
      if (!isListed) {
        list(this).forEach(evicted -> evicted.release.run());
      }
    }

    @Override
    public void close() {
      synchronized (ScratchKeepers.this) {
        closed = true;
        keeping.remove(this);
        if (keeping.isEmpty() && sweep != null) {
          sweep.cancel(false);
          sweep = null;
        }
      }
    }
  }

  /**
   * Adds a holder.
   *
   * @param release frees the holder's scratch unless it is in use, on any thread and without
   *     waiting
   */
  public Keeper add(Runnable release) {
    return new Keeper(release);
  }

  /** Lists a keeper, and returns the one that has to make room for it, if any. */
  private synchronized List<Keeper> list(Keeper keeper) {
    if (keeper.closed || keeper.isListed) {
      return List.of();
    }
    List<Keeper> evicted =
        keeping.size() < limit
            ? List.of()
            : List.of(
                Collections.min(keeping, (a, b) -> Long.signum(a.lastUseNanos - b.lastUseNanos)));
    unlist(evicted);
    keeping.add(keeper);
    keeper.isListed = true;
    if (sweep == null && idleNanos < Long.MAX_VALUE) {
      sweep = BackgroundThreads.runBrieflyLater(this::releaseIdle, idleNanos);
    }
    return evicted;
  }

  private void unlist(List<Keeper> keepers) {
    for (Keeper keeper : keepers) {
      keeping.remove(keeper);
      keeper.isListed = false;
    }
  }

  private void releaseIdle() {
    List<Keeper> idle;
    synchronized (this) {
      idle =
          keeping.stream()
              .filter(keeper -> System.nanoTime() - keeper.lastUseNanos >= idleNanos)
              .toList();
      unlist(idle);
      sweep =
          keeping.isEmpty()
              ? null
              : BackgroundThreads.runBrieflyLater(this::releaseIdle, idleNanos / 2);
    }
    idle.forEach(keeper -> keeper.release.run());
  }
}
