package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.BackgroundThreads;
import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.log.WriteAheadLog;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.GuardedDisk;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.IndexFolder;
import dev.jgem.internal.store.WriteLock;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The single writer of an index, which holds the folder's {@link WriteLock} while it is open.
 *
 * <p>Any thread may {@link #begin} a commit, but only one commit is open at a time. It has the
 * {@linkplain CommitTurns turn} until the {@link PendingCommit} is closed. A switch to a new
 * generation takes a turn too. Searches never do.
 */
public final class IndexWriter {
  /** How long closing waits for a batch that its thread has stopped using. */
  private static final long MAX_IDLE_NANOS_AT_CLOSE = TimeUnit.SECONDS.toNanos(5);

  private static final long STALLED_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  public final OpenIndex index;
  final IndexFolder folder;
  private final WriteLock folderLock;
  private final CommitTurns turns = new CommitTurns();
  private volatile GenerationAppender appender;

  /** Guarded by the turn. */
  private boolean closed;

  /** The work that remains before a switch of generations, and runs with writers blocked. */
  @FunctionalInterface
  interface LastStep {
    /** Does the work and returns true, or returns false to postpone the switch. */
    boolean run() throws IOException;
  }

  /**
   * Opens the writer of a folder. It takes the folder's lock over, and closes it if opening fails.
   *
   * @param threads the most threads that encode added documents
   */
  public IndexWriter(
      Path path, WriteLock folderLock, Disk disk, SearchResources resources, int threads)
      throws IOException {
    this.folderLock = folderLock;
    folder = new IndexFolder(path, new GuardedDisk(disk, folderLock));
    try {
      appender = new GenerationAppender(WriteAheadLog.open(folder), threads);
      index = new OpenIndex(path, appender.generation, resources);
    } catch (IOException | RuntimeException | Error e) {
      folderLock.close();
      throw e;
    }
  }

  /** Takes the lock of the index in a folder. */
  public static WriteLock lock(Path folder) throws IOException {
    // Fail before locking, or a lock file would be left in a folder that holds no index.
    IndexFiles.of(folder);
    return WriteLock.acquire(folder, folder);
  }

  /**
   * Returns the appender of the current generation. Only maintenance replaces the appender, so the
   * thread that is running maintenance may keep the result without having the turn.
   */
  GenerationAppender appender() {
    return appender;
  }

  /**
   * Waits for the turn, and starts a user's commit, which must be closed.
   *
   * @throws InterruptedIOException if the thread is interrupted while another batch is open
   * @throws WriteLock.BusyException if the wait takes longer than the timeout
   */
  public PendingCommit begin(long timeoutNanos) throws IOException {
    long start = System.nanoTime();
    takeTurn(
        batch -> {
          String other =
              batch == null ? "maintenance" : "the batch of the thread " + batch.owner().getName();
          if (batch != null && Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException(
                folder.path()
                    + ": the write was interrupted while it waited for "
                    + other
                    + ", and was not applied");
          }
          if (System.nanoTime() - start >= timeoutNanos) {
            throw new WriteLock.BusyException(
                folder.path()
                    + ": the write timed out while it waited for "
                    + other
                    + ", and was not applied");
          }
        },
        timeoutNanos);
    PendingCommit commit = newCommit();
    turns.giveTo(commit);
    return commit;
  }

  /**
   * Starts a commit of maintenance. While it waits, {@code checkCancelled} may throw to end that.
   */
  PendingCommit beginForMaintenance(Runnable checkCancelled) throws IOException {
    takeTurnForMaintenance(checkCancelled);
    return newCommit();
  }

  private PendingCommit newCommit() throws IOException {
    try {
      folderLock.ensureValid();
      return new PendingCommit(appender, turns::release);
    } catch (IOException | RuntimeException | Error e) {
      turns.release();
      throw e;
    }
  }

  /**
   * Blocks writers, runs {@code last} and, if that returns true, publishes the new generation.
   * Returns whether it was published. Once the manifest file names the new generation, searches and
   * writes move to it even if this method then throws.
   */
  boolean switchTo(GenerationAppender fresh, Runnable checkCancelled, LastStep last)
      throws IOException {
    takeTurnForMaintenance(checkCancelled);
    try {
      if (last.run()) {
        fresh.log.publish();
      }
      return fresh.log.isPublished();
    } finally {
      if (fresh.log.isPublished()) {
        index.replace(fresh.generation);
        appender = fresh;
      }
      turns.release();
    }
  }

  /** A batch may last any time, so a wait for one must not take a thread from other indexes. */
  private void takeTurnForMaintenance(Runnable checkCancelled) throws IOException {
    AtomicBoolean hasSpare = new AtomicBoolean();
    try {
      takeTurn(
          batch -> {
            checkCancelled.run();
            if (batch != null && !hasSpare.getAndSet(true)) {
              BackgroundThreads.addSpare();
            }
          },
          Long.MAX_VALUE);
    } finally {
      if (hasSpare.get()) {
        BackgroundThreads.removeSpare();
      }
    }
  }

  private void takeTurn(CommitTurns.Patience patience, long pollNanos) throws IOException {
    refuseInsideCommit();
    turns.acquire(patience, pollNanos);
    if (closed) {
      turns.release();
      throw index.closedException();
    }
    if (appender.isBroken()) {
      turns.release();
      throw new IOException(
          folder.path()
              + ": an earlier write was stored but could not be loaded; open the index again");
    }
  }

  /**
   * Throws if the calling thread has a commit open. A thread that waited for its own commit to end
   * would wait for ever.
   */
  void refuseInsideCommit() {
    if (turns.ownBatch() != null) {
      throw new IllegalStateException("this thread has a batch open on " + folder.path());
    }
  }

  /** Returns whether a living thread has a batch open that it has not used lately. */
  boolean hasStalledBatch() {
    CommitTurns.OpenBatch batch = turns.openBatch();
    return batch != null && batch.owner().isAlive() && batch.commit().isIdleFor(STALLED_NANOS);
  }

  /** Frees what writes keep for the next ones, unless a write is running. No maintenance may be. */
  void releaseScratch() {
    if (turns.acquireIfFree()) {
      try {
        if (!closed) {
          appender.releaseScratch();
        }
      } finally {
        turns.release();
      }
    }
  }

  /**
   * Closes the log and releases the folder's lock. An open batch is rolled back if it is the
   * calling thread's or is no longer being used, and is otherwise waited for. If this method
   * throws, the log still holds every commit that has not reached a checkpoint.
   */
  void close() throws IOException {
    PendingCommit own = turns.ownBatch();
    if (own != null) {
      own.close();
    }
    long start = System.nanoTime();
    turns.acquire(
        batch -> {
          if (batch != null && System.nanoTime() - start > MAX_IDLE_NANOS_AT_CLOSE) {
            batch.commit().closeIfIdleFor(MAX_IDLE_NANOS_AT_CLOSE);
          }
        },
        Long.MAX_VALUE);
    try {
      if (!closed) {
        closed = true;
        try (folderLock) {
          appender.releaseScratch();
          appender.log.close();
        }
      }
    } finally {
      turns.release();
    }
  }
}
