package dev.jgem.internal.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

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
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets its holder alone change a folder. The system releases it if the process dies. A writer is
 * refused at once if there is another, and waits for a reader that has only borrowed the lock.
 */
public final class WriteLock implements Closeable {
  /** Writers lock the first byte of the file, and then, as borrowers do, the second. */
  private static final long WRITER_BYTE = 0;

  private static final long HOLDER_BYTE = 1;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long POLL_NANOS = 1_000_000;

  /**
   * Folders locked by this JVM, and whether by a writer. Under POSIX, closing any channel of a file
   * drops the process's locks on it, so a second holder here must be turned away before it opens
   * one.
   */
  private static final Map<Object, Boolean> HELD = new ConcurrentHashMap<>();

  private final Object key;
  private final FileChannel channel;
  private final Path file;

  /** Of the lock file. Null on Windows, where a file that is open cannot be replaced. */
  private final @Nullable Object identity;

  /** Another has the lock. */
  public static final class Busy extends IOException {
    private static final long serialVersionUID = 1L;

    Busy(Path index) {
      super(index + ": another writer is at work on this index");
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
  void ensureValid() throws IOException {
    if (!Objects.equals(identity, identityOf(file))) {
      throw new IOException(
          file + " was removed or replaced while this writer held it; open the index again");
    }
  }

  /** Whether anyone has a folder's lock. It needs no right to write there. */
  public static boolean isHeld(Path folder) throws IOException {
    try (WriteLock _ = borrow(folder)) {
      return false;
    } catch (Busy e) {
      return true;
    } catch (FileSystemException readOnly) {
      // This process cannot hold it then, so closing the channel drops no lock.
      try (FileChannel channel = FileChannel.open(folder.resolve(FileKind.LOCK_NAME))) {
        return channel.tryLock(HOLDER_BYTE, 1, true) == null;
      }
    }
  }

  /** Locks {@code folder}, where {@code index} is being written. */
  public static WriteLock acquire(Path folder, Path index) throws IOException {
    return lock(folder, index, true);
  }

  /** Locks a folder for a moment, if nobody has it. */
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
        throw new Busy(index);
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

  private static void pause(boolean mayWait, long start, Path index) throws Busy {
    if (!mayWait || System.nanoTime() - start > PATIENCE_NANOS) {
      throw new Busy(index);
    }
    LockSupport.parkNanos(POLL_NANOS);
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
