package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.concurrent.Uninterruptibly;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An index that is open for searching: its current {@link ReaderView}, its admission queue and its
 * helper threads.
 *
 * <p>Any thread may {@link #enter} and {@link #leave} without a lock. Two invariants keep a reader
 * from touching unmapped memory. A view is retired only after {@link #replace} has installed its
 * successor, so a reader that fails to hold one view finds a newer one. And {@link #close} releases
 * the current view only after it has barred new readers and all others have left.
 */
public final class OpenIndex implements AutoCloseable {
  private static final int CLOSED = Integer.MIN_VALUE;
  private static final long CLOSE_POLL_NANOS = 100_000;

  public final AdmissionQueue admission;
  public final HelperPool helpers;

  private final SearchResources resources;
  private final Path folder;

  /**
   * The number of readers that have entered and not left. The sign bit, {@link #CLOSED}, is set
   * once closing has begun.
   */
  private final AtomicInteger readers = new AtomicInteger();

  private volatile ReaderView current;

  public OpenIndex(Path folder, ReaderView first, SearchResources resources) {
    this.folder = folder;
    this.resources = resources;
    current = first;
    admission = new AdmissionQueue(resources.searches(), resources.maxWaiting());
    helpers = new HelperPool(resources, admission::spareCores);
    EngineEvents.LOG.log(System.Logger.Level.DEBUG, () -> "opened " + folder);
  }

  /** Opens an index at its last commit. The result does not follow later commits. */
  public static OpenIndex open(Path folder) throws IOException {
    return ChangeTracker.open(folder, SearchResources.defaults()).index();
  }

  public Path folder() {
    return folder;
  }

  public boolean fitsMemory(List<IndexCommit> shards) {
    return resources.holds(shards.stream().mapToLong(shard -> searchedBytes(shard.shape())).sum());
  }

  private static long searchedBytes(IndexShape shape) {
    return shape.diskBytes() - shape.payloadBytes(FileKind.PAIRS);
  }

  public boolean isSharded() {
    return current instanceof ShardSet;
  }

  /**
   * Returns the current commit of each shard, without holding the view. The counts of these commits
   * may be read at any time. Their mapped arrays may be read only while no thread replaces the view
   * or closes the index.
   */
  public List<IndexCommit> commits() {
    return current.commits();
  }

  /** Returns the snapshot of the first shard, under the same conditions as {@link #commits}. */
  public IndexSnapshot snapshot() {
    return commits().getFirst().snapshot();
  }

  /**
   * Returns the current view, which stays mapped until the caller passes it to {@link #leave}.
   *
   * @throws IllegalStateException if closing has begun
   */
  public ReaderView enter() {
    if (readers.getAndUpdate(count -> count < 0 ? count : count + 1) < 0) {
      throw closedException();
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

  /**
   * Makes {@code next} the view that new readers get, and returns the previous view, which the
   * caller must {@linkplain ReaderView#retire retire}. Only one thread may call this at a time.
   */
  public ReaderView replace(ReaderView next) {
    ReaderView old = current;
    current = next;
    return old;
  }

  public IllegalStateException closedException() {
    return new IllegalStateException("the index " + folder() + " is closed");
  }

  /**
   * Refuses new readers, waits for the current ones to leave, and frees the helpers and the view.
   * The caller must ensure that no call of {@link #replace} is running or will follow.
   */
  @Override
  public void close() {
    synchronized (this) {
      if (readers.getAndUpdate(count -> count | CLOSED) < 0) {
        return;
      }
      while (readers.get() != CLOSED) {
        Uninterruptibly.park(CLOSE_POLL_NANOS);
      }
      current.release();
    }
    // This waits outside the lock, because a listener on a helper's thread may be closing too.
    helpers.close();
  }
}
