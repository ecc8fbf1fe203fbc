package dev.jgem.internal.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.jgem.internal.concurrent.Uninterruptibly;
import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The exclusive right to change an index's folder, across threads and processes. The operating
 * system releases the lock if the process dies.
 *
 * <p>A writer {@linkplain #acquire acquires} the lock for as long as it is open. A reader may
 * {@linkplain #borrow borrow} it briefly, to recover the index or to test for a writer. A writer is
 * refused at once if another writer has the lock, but waits up to 30 seconds for a borrower. A
 * borrower never waits.
 */
public final class WriteLock implements Closeable {
  /**
   * The byte of the lock file that only writers lock. A writer locks it first, and so can tell
   * another writer from a borrower.
   */
  private static final long WRITER_BYTE = 0;

  /** The byte of the lock file that every holder locks, whether writer or borrower. */
  private static final long HOLDER_BYTE = 1;

  private static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long POLL_NANOS = 1_000_000;

  /**
   * The folders that this JVM has locked, each mapped to whether the holder is a writer. Under
   * POSIX, closing any channel of a file drops all of the process's locks on that file. So a second
   * contender in this JVM must be stopped before it opens the lock file.
   */
  private static final Map<Object, Boolean> HELD = new ConcurrentHashMap<>();

  private final Object key;
  private final FileChannel channel;
  private volatile Path file;

  /**
   * The file key of the lock file. It is null on Windows, which has no file keys but does not let
   * an open file be replaced.
   */
  private final @Nullable Object identity;

  /** Thrown when another writer or a borrower has the lock. */
  public static final class BusyException extends IOException {
    private static final long serialVersionUID = 1L;

    BusyException(Path index) {
      this(index + ": another writer is at work on this index");
    }

    public BusyException(String message) {
      super(message);
    }
  }

  private WriteLock(Object key, FileChannel channel, Path file) throws IOException {
    this.key = key;
    this.channel = channel;
    this.file = file;
    identity = identityOf(file);
  }

  private static @Nullable Object identityOf(Path file) throws IOException {
    try {
      return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** Throws if the lock's path no longer leads to the file that is locked. */
  public void ensureValid() throws IOException {
    if (!Objects.equals(identity, identityOf(file))) {
      throw new IOException(
          file
              + " was removed or replaced, or its folder was moved, while this writer held it; open the index again");
    }
  }

  /** Returns whether the lock is still held, and follows its folder to a new name if so. */
  boolean followTo(Path folder) {
    file = folder.resolve(FileKind.LOCK_NAME);
    return channel.isOpen();
  }

  /** Returns whether anyone has a folder's lock. The caller needs no write permission there. */
  public static boolean isHeld(Path folder) throws IOException {
    try (WriteLock _ = borrow(folder)) {
      return false;
    } catch (BusyException e) {
      return true;
    } catch (FileSystemException readOnly) {
      // Without write permission this process cannot hold the lock, so closing the channel is safe.
      try (FileChannel channel = FileChannel.open(folder.resolve(FileKind.LOCK_NAME))) {
        return channel.tryLock(HOLDER_BYTE, 1, true) == null;
      }
    }
  }

  /**
   * Locks {@code folder} for a writer.
   *
   * @param index the path that error messages name, which differs from {@code folder} while a new
   *     index is built in a hidden folder
   * @throws BusyException if another writer has the lock, or a borrower keeps it for too long
   */
  public static WriteLock acquire(Path folder, Path index) throws IOException {
    return lock(folder, index, true);
  }

  /**
   * Locks a folder for a reader, which must release the lock soon.
   *
   * @throws BusyException if anyone has the lock
   */
  public static WriteLock borrow(Path folder) throws IOException {
    return lock(folder, folder, false);
  }

  private static WriteLock lock(Path folder, Path index, boolean writer) throws IOException {
    Object key =
        Objects.requireNonNullElse(
            Files.readAttributes(folder, BasicFileAttributes.class).fileKey(), folder.toRealPath());
    long start = System.nanoTime();
    for (Boolean byWriter = HELD.putIfAbsent(key, writer);
        byWriter != null;
        byWriter = HELD.putIfAbsent(key, writer)) {
      pause(writer && !byWriter, start, index);
    }
    FileChannel channel = null;
    try {
      channel = FileChannel.open(folder.resolve(FileKind.LOCK_NAME), CREATE, WRITE);
      if (writer && channel.tryLock(WRITER_BYTE, 1, false) == null) {
        throw new BusyException(index);
      }
      while (channel.tryLock(HOLDER_BYTE, 1, false) == null) {
        pause(writer, start, index);
      }
      return new WriteLock(key, channel, folder.resolve(FileKind.LOCK_NAME));
    } catch (IOException | RuntimeException e) {
      try (FileChannel _ = channel) {
        throw e;
      } finally {
        HELD.remove(key);
      }
    }
  }

  private static void pause(boolean mayWait, long start, Path index) throws BusyException {
    if (!mayWait || System.nanoTime() - start > MAX_WAIT_NANOS) {
      throw new BusyException(index);
    }
    Uninterruptibly.park(POLL_NANOS);
  }

  @Override
  public void close() throws IOException {
    if (channel.isOpen()) {
      try {
        channel.close();
      } finally {
        HELD.remove(key);
      }
    }
  }
}
