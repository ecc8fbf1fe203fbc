package dev.jgem.service;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchListener;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.TokenVectors;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Records the latest searches of an index in a file of fixed size, for {@code jgem bench --replay}
 * and {@link RecordedQuery#readAll}. Recording needs Chronicle Bytes, and {@code --add-opens} for
 * the packages {@code java.lang.reflect} and {@code sun.nio.ch} of {@code java.base}.
 *
 * <p>Any thread may call any method. A search only adds its query to a lock-free queue, and the
 * journal's own thread is the only one that writes records. That thread drains the queue once more
 * after it sees the volatile {@code closed} flag, so it handles every search that returned before
 * {@link #close} was called.
 */
public final class QueryJournal implements Closeable {
  /**
   * The limit on the estimated size of the queue. Beyond it, queries are dropped so that no search
   * has to wait.
   */
  private static final long MAX_QUEUED_BYTES = 16 << 20;

  private static final int ENTRY_BYTES = 256;

  /**
   * The assumed size of a filter. A filter of ids can be large, and measuring it would slow the
   * search.
   */
  private static final int FILTER_BYTES = 64 << 10;

  private final Index index;
  private final JournalFile file;
  private final SearchListener listener = this::offer;
  private final Queue<RecordedQuery> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private final Thread writer =
      Thread.ofPlatform().daemon().name("jgem-journal").unstarted(this::write);

  /**
   * The only reading of the wall clock. Arrival times add {@link System#nanoTime} differences to
   * it, so that a clock adjustment cannot reorder them.
   */
  private final Instant epoch = Instant.now();

  private final long epochNanos = System.nanoTime();
  private volatile boolean closed;

  private QueryJournal(Index index, JournalFile file) {
    this.index = index;
    this.file = file;
  }

  /**
   * Starts recording. A new file is allocated at its full size, and an existing journal is
   * continued. When the file is full, the oldest sixteenth of it is overwritten. Each process needs
   * its own file.
   *
   * @param maxBytes the maximum size of the file, from 2 MiB to 4 GiB
   * @throws InvalidInputException if {@code maxBytes} is out of range, or the file exists and is
   *     not a journal of this size
   * @throws IOException if another journal is writing to the file, the file cannot be written, or
   *     the thread is interrupted while it opens the file
   */
  public static QueryJournal start(Index index, Path file, long maxBytes) throws IOException {
    if (maxBytes < JournalLayout.MIN_BYTES || maxBytes > JournalLayout.MAX_BYTES) {
      throw new InvalidInputException(
          "a journal takes from 2 MiB to 4 GiB, not " + maxBytes + " bytes");
    }
    QueryJournal journal = new QueryJournal(index, JournalFile.open(file, maxBytes));
    journal.writer.start();
    index.addListener(journal.listener);
    return journal;
  }

  /**
   * Returns how many searches were not recorded, because the queue was full or the record was too
   * large.
   */
  public long dropped() {
    return dropped.get();
  }

  private void offer(TokenVectors query, SearchOptions options, SearchResult result) {
    long latency = result.stats().totalNanos();
    if (queuedBytes.addAndGet(bytes(query, options)) > MAX_QUEUED_BYTES) {
      queuedBytes.addAndGet(-bytes(query, options));
      dropped.incrementAndGet();
      return;
    }
    queue.add(
        new RecordedQuery(
            epoch.plusNanos(System.nanoTime() - epochNanos - latency),
            Duration.ofNanos(latency),
            query,
            options));
    LockSupport.unpark(writer);
  }

  private static long bytes(TokenVectors query, SearchOptions options) {
    return (options.filter().isPresent() ? FILTER_BYTES : ENTRY_BYTES)
        + 4L * query.tokens() * query.dimensions();
  }

  private void write() {
    for (boolean last = false; !last; ) {
      last = closed;
      for (RecordedQuery next = queue.poll(); next != null; next = queue.poll()) {
        queuedBytes.addAndGet(-bytes(next.query(), next.options()));
        if (!file.append(JournalLayout.encode(next))) {
          dropped.incrementAndGet();
        }
      }
      if (!closed) {
        // Clear the interrupt flag, or park would always return at once.
        Thread.interrupted();
        LockSupport.park(this);
      }
    }
  }

  /**
   * Stops recording, and waits until the queued searches are written. An interrupt does not end the
   * wait. The index stays open. Closing twice is harmless.
   */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      index.removeListener(listener);
      closed = true;
      LockSupport.unpark(writer);
      boolean interrupted = false;
      while (writer.isAlive()) {
        try {
          writer.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      try {
        file.close();
      } finally {
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }
}
