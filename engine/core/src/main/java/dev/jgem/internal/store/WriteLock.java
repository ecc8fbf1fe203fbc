package dev.jgem.internal.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Makes its holder the one writer of a folder. The system releases it if the process dies. */
public final class WriteLock implements Closeable {
  /**
   * Folders locked by this JVM. Under POSIX, closing any channel of a file drops the process's lock
   * on it, so a second writer here must be turned away before it opens one.
   */
  private static final Set<Object> HELD = ConcurrentHashMap.newKeySet();

  private final Object key;
  private final FileChannel channel;

  private WriteLock(Object key, FileChannel channel) {
    this.key = key;
    this.channel = channel;
  }

  /** Locks {@code folder}, where {@code index} is being written. */
  public static WriteLock acquire(Path folder, Path index) throws IOException {
    Object key =
        Objects.requireNonNullElse(
            Files.readAttributes(folder, BasicFileAttributes.class).fileKey(), folder.toRealPath());
    if (!HELD.add(key)) {
      throw new Busy(index);
    }
    try {
      FileChannel channel = FileChannel.open(folder.resolve(FileKind.LOCK_NAME), CREATE, WRITE);
      try {
        if (channel.tryLock() == null) {
          throw new Busy(index);
        }
        return new WriteLock(key, channel);
      } catch (IOException | RuntimeException e) {
        channel.close();
        throw e;
      }
    } catch (IOException | RuntimeException e) {
      HELD.remove(key);
      throw e;
    }
  }

  /** Another writer holds the lock. */
  public static final class Busy extends IOException {
    private static final long serialVersionUID = 1L;

    Busy(Path index) {
      super(index + ": another writer is at work on this index");
    }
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
