package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * What an index's readers see, and the helpers that work for them. Any thread may enter, without a
 * lock.
 */
public final class OpenIndex implements AutoCloseable {
  private static final int CLOSED = Integer.MIN_VALUE;
  private static final long CLOSE_POLL_NANOS = 100_000;

  public final AdmissionQueue admission;
  public final HelperPool helpers;

  private final SearchResources staffing;
  private final Path folder;

  /** The readers that have entered, plus {@link #CLOSED} once closing has begun. */
  private final AtomicInteger readers = new AtomicInteger();

  private volatile ReaderView current;

  public OpenIndex(Path folder, ReaderView first, SearchResources staffing) {
    this.folder = folder;
    this.staffing = staffing;
    current = first;
    admission = new AdmissionQueue(staffing.searches());
    helpers = new HelperPool(staffing.helpers(), staffing.idling(), admission::spareCores);
    EngineEvents.LOG.log(System.Logger.Level.DEBUG, () -> "opened " + folder);
  }

  /** Opens the last commit of an index, and stays there. */
  public static OpenIndex open(Path folder) throws IOException {
    return ChangeTracker.open(folder, SearchResources.defaults()).index();
  }

  public Path folder() {
    return folder;
  }

  public boolean fitsMemory(List<IndexCommit> shards) {
    return staffing.holds(shards.stream().mapToLong(shard -> shard.shape().diskBytes()).sum());
  }

  public boolean isSharded() {
    return current instanceof ShardSet;
  }

  /**
   * Their counts may be read at any time, and their arrays only while nothing replaces or closes
   * them.
   */
  public List<IndexCommit> commits() {
    return current.commits();
  }

  /** That of the first of {@link #commits}. */
  public IndexSnapshot snapshot() {
    return commits().getFirst().snapshot();
  }

  /** Holds the current view, which must go to {@link #leave}. */
  public ReaderView enter() {
    if (readers.getAndUpdate(count -> count < 0 ? count : count + 1) < 0) {
      throw closed();
    }
    ReaderView view = current;
    while (!view.hold()) {
      view = current;
    }
    return view;
  }

  public void leave(ReaderView view) {
    try {
      view.release();
    } finally {
      readers.decrementAndGet();
    }
  }

  /** Sends new readers to another view. The caller retires the one that it returns. */
  public ReaderView replace(ReaderView next) {
    ReaderView old = current;
    current = next;
    return old;
  }

  public IllegalStateException closed() {
    return new IllegalStateException("the index " + folder() + " is closed");
  }

  /**
   * Refuses new readers, waits for the others, and frees everything. Nothing may replace by now.
   */
  @Override
  public synchronized void close() {
    if (readers.getAndUpdate(count -> count | CLOSED) < 0) {
      return;
    }
    while (readers.get() != CLOSED) {
      LockSupport.parkNanos(CLOSE_POLL_NANOS);
    }
    helpers.close();
    current.release();
  }
}
