package dev.jgem.internal.index;

import dev.jgem.internal.search.Snapshot;
import dev.jgem.internal.team.Helpers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The generation that an index's readers see, and the helpers that work for them. Any thread may
 * enter, without a lock.
 */
public final class OpenIndex implements AutoCloseable {
  private static final int CLOSED = Integer.MIN_VALUE;
  private static final long CLOSE_POLL_NANOS = 100_000;

  public final Helpers helpers = new Helpers(Runtime.getRuntime().availableProcessors() - 1);

  /** The readers that have entered, plus {@link #CLOSED} once closing has begun. */
  private final AtomicInteger readers = new AtomicInteger();

  private volatile Generation current;

  public OpenIndex(Generation first) {
    current = first;
  }

  /** Opens the last commit of an index, and stays there. */
  public static OpenIndex open(Path folder) throws IOException {
    return Follower.open(folder).index;
  }

  public Path folder() {
    return current.commit().files().folder();
  }

  /**
   * Its counts may be read at any time, and its arrays only while nothing replaces or closes it.
   */
  public Snapshot snapshot() {
    return current.commit().snapshot();
  }

  /** Holds the current generation, which must go to {@link #leave}. */
  public Generation enter() {
    if (readers.getAndUpdate(count -> count < 0 ? count : count + 1) < 0) {
      throw closed();
    }
    Generation generation = current;
    while (!generation.hold()) {
      generation = current;
    }
    return generation;
  }

  public void leave(Generation generation) {
    try {
      generation.release();
    } finally {
      readers.decrementAndGet();
    }
  }

  /** Sends new readers to another generation. The caller retires the one that it returns. */
  public Generation replace(Generation next) {
    Generation old = current;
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
