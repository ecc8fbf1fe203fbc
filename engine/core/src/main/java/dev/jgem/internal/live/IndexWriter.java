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

/** The one writer of an index. Any thread may begin a change, and changes take turns. */
public final class IndexWriter {
  public final OpenIndex index;

  final IndexFolder folder;

  private final WriteLock lock;

  /** Fair, or a busy writer would keep the upkeep out. */
  private final ReentrantLock turn = new ReentrantLock(true);

  private volatile GenerationAppender appender;
  private @Nullable PendingCommit inHand;
  private boolean closed;

  /** What is left to do before a switch. */
  @FunctionalInterface
  interface LastStep {
    /** Returns false to put the switch off. */
    boolean run() throws IOException;
  }

  private IndexWriter(IndexFolder folder, WriteLock lock, SearchResources staffing)
      throws IOException {
    this.folder = folder;
    this.lock = lock;
    appender = new GenerationAppender(WriteAheadLog.open(folder));
    index = new OpenIndex(folder.path(), appender.generation, staffing);
  }

  public static IndexWriter open(Path folder, Disk disk, SearchResources staffing)
      throws IOException {
    IndexFiles.of(folder); // Or the lock would leave its file in a folder that is no index.
    WriteLock lock = WriteLock.acquire(folder, folder);
    try {
      return new IndexWriter(new IndexFolder(folder, new GuardedDisk(disk, lock)), lock, staffing);
    } catch (IOException | RuntimeException | Error e) {
      lock.close();
      throw e;
    }
  }

  /** Only the upkeep replaces it, so for the upkeep it stays usable without the turn. */
  GenerationAppender appender() {
    return appender;
  }

  /** Waits for the turn, which ends when the change is closed. */
  public PendingCommit begin() throws IOException {
    takeTurn();
    try {
      inHand = new PendingCommit(appender, turn::unlock);
      return inHand;
    } catch (RuntimeException | Error e) {
      turn.unlock();
      throw e;
    }
  }

  /** Publishes a new generation, once it has done a last step while nothing is written. */
  boolean switchTo(GenerationAppender fresh, LastStep last) throws IOException {
    takeTurn();
    try {
      if (last.run()) {
        fresh.journal.publish();
      }
      return fresh.journal.isPublished();
    } finally {
      if (fresh.journal.isPublished()) {
        index.replace(fresh.generation);
        appender = fresh;
      }
      turn.unlock();
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  private void takeTurn() throws IOException {
    refuseInsideChange();
    turn.lock();
    if (closed) {
      turn.unlock();
      throw index.closed();
    }
    if (appender.isBroken()) {
      turn.unlock();
      throw new IOException(
          folder.path()
              + ": an earlier write was stored but could not be loaded; open the index again");
    }
  }

  /** A thread that waited for its own change to end would wait for ever. */
  void refuseInsideChange() {
    if (turn.isHeldByCurrentThread()) {
      throw new IllegalStateException("this thread has a batch open on " + folder.path());
    }
  }

  /** Drops the change that this thread has open, if any. */
  void dropOwnChange() {
    if (turn.isHeldByCurrentThread() && inHand != null) {
      inHand.close();
    }
  }

  /** Waits for the change in hand. If it throws, the log still holds whatever was committed. */
  void close() throws IOException {
    turn.lock();
    try {
      if (!closed) {
        closed = true;
        try (lock) {
          appender.journal.close();
        }
      }
    } finally {
      turn.unlock();
    }
  }
}
