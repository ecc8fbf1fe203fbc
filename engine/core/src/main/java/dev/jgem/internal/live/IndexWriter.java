package dev.jgem.internal.live;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.log.WriteAheadLog;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.GuardedDisk;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.IndexFolder;
import dev.jgem.internal.store.WriteLock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The single writer of an index, which holds the folder's {@link WriteLock} while it is open.
 *
 * <p>Any thread may {@link #begin} a commit, but only one commit is open at a time. The commit lock
 * is held from then until the {@link PendingCommit} is closed, and also during a switch to a new
 * generation. Searches never take that lock.
 */
public final class IndexWriter {
  public final OpenIndex index;

  final IndexFolder folder;

  private final WriteLock folderLock;

  /**
   * Serialises commits and switches. It is fair, so that busy writers cannot starve maintenance.
   */
  private final ReentrantLock commitLock = new ReentrantLock(true);

  private volatile GenerationAppender appender;
  private @Nullable PendingCommit openCommit;
  private boolean closed;

  /** The work that remains before a switch of generations, and runs with writers blocked. */
  @FunctionalInterface
  interface LastStep {
    /** Does the work and returns true, or returns false to postpone the switch. */
    boolean run() throws IOException;
  }

  private IndexWriter(
      IndexFolder folder, WriteLock folderLock, SearchResources resources, int threads)
      throws IOException {
    this.folder = folder;
    this.folderLock = folderLock;
    appender = new GenerationAppender(WriteAheadLog.open(folder), threads);
    index = new OpenIndex(folder.path(), appender.generation, resources);
  }

  public static IndexWriter open(Path folder, Disk disk, SearchResources resources, int threads)
      throws IOException {
    // Fail before locking, or a lock file would be left in a folder that holds no index.
    IndexFiles.of(folder);
    WriteLock folderLock = WriteLock.acquire(folder, folder);
    try {
      return new IndexWriter(
          new IndexFolder(folder, new GuardedDisk(disk, folderLock)),
          folderLock,
          resources,
          threads);
    } catch (IOException | RuntimeException | Error e) {
      folderLock.close();
      throw e;
    }
  }

  /**
   * Returns the appender of the current generation. Only maintenance replaces the appender, so the
   * thread that is running maintenance may keep the result without holding the commit lock.
   */
  GenerationAppender appender() {
    return appender;
  }

  /**
   * Waits for the commit lock, ignoring interrupts, and starts a commit. The calling thread must
   * close the result, which releases the lock.
   */
  public PendingCommit begin() throws IOException {
    lockForCommit();
    try {
      openCommit = new PendingCommit(appender, commitLock::unlock);
      return openCommit;
    } catch (RuntimeException | Error e) {
      commitLock.unlock();
      throw e;
    }
  }

  /**
   * Blocks writers, runs {@code last} and, if that returns true, publishes the new generation.
   * Returns whether it was published. Once the manifest file names the new generation, searches and
   * writes move to it even if this method then throws.
   */
  boolean switchTo(GenerationAppender fresh, LastStep last) throws IOException {
    lockForCommit();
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
      commitLock.unlock();
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  private void lockForCommit() throws IOException {
    refuseInsideCommit();
    commitLock.lock();
    if (closed) {
      commitLock.unlock();
      throw index.closedException();
    }
    if (appender.isBroken()) {
      commitLock.unlock();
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
    if (commitLock.isHeldByCurrentThread()) {
      throw new IllegalStateException("this thread has a batch open on " + folder.path());
    }
  }

  /**
   * Closes the commit that the calling thread has open, if any, and discards its uncommitted
   * writes.
   */
  void dropOwnCommit() {
    if (commitLock.isHeldByCurrentThread() && openCommit != null) {
      openCommit.close();
    }
  }

  /**
   * Waits for the open commit to end, closes the log and releases the folder's lock. If this method
   * throws, the log still holds every commit that has not reached a checkpoint.
   */
  void close() throws IOException {
    commitLock.lock();
    try {
      if (!closed) {
        closed = true;
        try (folderLock) {
          appender.log.close();
        }
      }
    } finally {
      commitLock.unlock();
    }
  }
}
