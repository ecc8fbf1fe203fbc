package dev.jgem.internal.index;

import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.Snapshots;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.Mappings;
import dev.jgem.internal.store.Payloads;
import dev.jgem.internal.team.Helpers;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * One generation of files in memory, with its searchers. One thread at a time moves it from commit
 * to commit. Any thread may hold it, without a lock, and the last to let go unmaps it.
 */
public final class Generation {
  /** Unmapping takes long, so its owner waits this long to be the last, and spare a search. */
  private static final long RETIRE_NANOS = 200_000_000;

  private static final long POLL_NANOS = 100_000;

  /** For whatever should live as long as it does. */
  public final Arena arena = Arena.ofShared();

  private final Mappings mappings = new Mappings(arena);
  private final Snapshots snapshots = new Snapshots(arena);

  /** Last in, first out, so that the scratch that is still in the cache is used next. */
  private final ConcurrentLinkedDeque<Searcher> idle = new ConcurrentLinkedDeque<>();

  /** Its owner's, and one for each reader. */
  private final AtomicInteger holds = new AtomicInteger(1);

  private volatile Commit commit;

  public Generation(IndexFiles files) throws IOException {
    try {
      Payloads payloads = mappings.at(files);
      // It is read whole anyway, and damage in it would bring deleted documents back.
      files.verify(FileKind.DELETIONS, payloads.of(FileKind.DELETIONS));
      commit = read(files, payloads, snapshots);
    } catch (IOException | RuntimeException | Error e) {
      arena.close();
      throw e;
    }
  }

  public Commit commit() {
    return commit;
  }

  /** Maps the files as far as a later commit needs. */
  public Payloads map(IndexFiles files) throws IOException {
    return mappings.at(files);
  }

  int mappings() {
    return mappings.made();
  }

  /**
   * Shows a later commit to the searches that start from now on. If it throws, no other may follow.
   */
  public void advance(IndexFiles files, Payloads payloads) throws IOException {
    commit = read(files, payloads, snapshots);
  }

  private static Commit read(IndexFiles files, Payloads payloads, Snapshots snapshots)
      throws IOException {
    try {
      return new Commit(files, payloads, snapshots.advance(files.manifest().shape(), payloads));
    } catch (IndexOutOfBoundsException e) {
      for (FileKind kind : files.manifest().shape().files()) {
        files.verify(kind, payloads.of(kind));
      }
      throw FormatException.corrupt(files.folder(), "its files disagree; a check names them");
    }
  }

  /** A searcher for a holder, who reads {@link #commit} after this and then gives it back. */
  public Searcher borrow(Helpers helpers) {
    Searcher searcher = idle.pollFirst();
    return searcher == null ? new Searcher(commit.snapshot(), helpers) : searcher;
  }

  /** Takes a searcher back. One that is not {@code reusable} threw, and its scratch is unclean. */
  public void giveBack(Searcher searcher, boolean reusable) {
    if (reusable) {
      idle.addFirst(searcher);
    } else {
      searcher.close();
    }
  }

  /** Returns false if it is unmapped already. */
  boolean hold() {
    return holds.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void release() {
    if (holds.decrementAndGet() == 0) {
      idle.forEach(Searcher::close);
      idle.clear();
      arena.close();
    }
  }

  /** Ends its owner's hold, once nothing leads new readers to it. */
  public void retire() {
    for (long start = System.nanoTime();
        holds.get() > 1 && System.nanoTime() - start < RETIRE_NANOS; ) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    release();
  }
}
