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
 * and {@link RecordedQuery#readAll}. A search only queues its query, and a thread of the journal
 * writes it. It needs Chronicle Bytes, and {@code --add-opens} of {@code java.base}'s packages
 * {@code java.lang.reflect} and {@code sun.nio.ch}.
 */
public final class QueryJournal implements Closeable {
  /** Of the queries that wait to be written. Past it they are dropped, so no search waits. */
  private static final long MAX_QUEUED_BYTES = 16 << 20;

  private static final int ENTRY_BYTES = 256;

  /** What a filter counts as. One of ids can be large, and measuring it would slow the search. */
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
   * Arrivals are counted from one reading of the wall clock, so that no step of it reorders them.
   */
  private final Instant epoch = Instant.now();

  private final long epochNanos = System.nanoTime();
  private volatile boolean closed;

  private QueryJournal(Index index, JournalFile file) {
    this.index = index;
    this.file = file;
  }

  /**
   * Starts recording. The file takes all its space at once, and one from an earlier run is
   * continued. When it is full, the oldest sixteenth makes room. Each process needs its own file.
   *
   * @param maxBytes from 2 MiB to 4 GiB
   * @throws InvalidInputException if the file is there, and is no journal of this size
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

  /** Returns how many searches it left out, because the disk fell behind or one was too large. */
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
        Thread.interrupted(); // Or park would return at once, for ever.
        LockSupport.park(this);
      }
    }
  }

  /**
   * Stops recording, and writes what is queued. The index stays open. Closing twice is harmless.
   */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      index.removeListener(listener);
      closed = true;
      LockSupport.unpark(writer);
      while (writer.isAlive()) {
        LockSupport.parkNanos(100_000);
      }
      file.close();
    }
  }
}
