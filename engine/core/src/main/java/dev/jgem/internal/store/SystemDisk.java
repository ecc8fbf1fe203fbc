package dev.jgem.internal.store;

import dev.jgem.internal.concurrent.Uninterruptibly;
import dev.jgem.layout.LogLayout;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/**
 * The {@link Disk} of the real file system. It writes with system calls and not through a mapping,
 * so that a full disk causes an {@link IOException}. It avoids {@code FileChannel}, because an
 * interrupt of one calling thread would close the channel for all threads.
 */
final class SystemDisk implements Disk {
  static final boolean WINDOWS = System.getProperty("os.name", "").startsWith("Windows");

  private static final int RENAME_ATTEMPTS = 500;
  private static final long RENAME_PAUSE_NANOS = 10_000_000;

  @Override
  public void ensureInPlace() {}

  @Override
  public int maxRecordBytes() {
    return LogLayout.MAX_RECORD_BYTES;
  }

  @Override
  public File open(Path file) throws IOException {
    return new OpenFile(file, new RandomAccessFile(file.toFile(), "rw"));
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        return;
      } catch (AccessDeniedException e) {
        // Windows refuses the rename while a reader has the old file open, which is only briefly.
        if (!WINDOWS || attempt == RENAME_ATTEMPTS) {
          throw e;
        }
        Uninterruptibly.park(RENAME_PAUSE_NANOS);
      }
    }
  }

  @Override
  public void delete(Path file) throws IOException {
    Files.deleteIfExists(file);
  }

  /** Syncs a folder, except on Windows, where a folder cannot be opened for syncing. */
  @Override
  public void syncFolder(Path folder) throws IOException {
    if (WINDOWS) {
      return;
    }
    try {
      force(folder, StandardOpenOption.READ);
    } catch (IOException e) {
      // Java gives no errno, and the system's message for EINVAL may be translated.
      String advice =
          e instanceof FileSystemException
              ? ""
              : "; some network, FUSE and virtual machines' shared file systems cannot sync a folder, and an index on them would not survive a power loss, so keep it on a local disk";
      throw new IOException("cannot sync the folder " + folder + ": " + reason(e) + advice, e);
    }
  }

  /**
   * Syncs a file or folder through a channel. Unlike {@code FileDescriptor.sync}, a channel also
   * flushes the drive's cache on macOS.
   */
  private static void force(Path path, StandardOpenOption mode) throws IOException {
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(path, mode)) {
      channel.force(true);
    }
  }

  private static IOException failure(Path path, IOException cause) {
    return new IOException("cannot write " + path + ": " + reason(cause), cause);
  }

  /** The message of a {@link FileSystemException} is often only its path. */
  private static String reason(IOException cause) {
    return switch (cause) {
      case NoSuchFileException _ -> "it was moved or deleted";
      case AccessDeniedException _ -> "permission denied";
      case FileSystemException e -> String.valueOf(e.getReason());
      default -> String.valueOf(cause.getMessage());
    };
  }

  private record OpenFile(Path path, RandomAccessFile file) implements File {
    @Override
    public void write(long position, byte[] bytes, int from, int length) throws IOException {
      try {
        file.seek(position);
        file.write(bytes, from, length);
      } catch (IOException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void setLength(long length) throws IOException {
      try {
        file.setLength(length);
      } catch (IOException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void sync() throws IOException {
      try {
        force(path, StandardOpenOption.WRITE);
      } catch (IOException e) {
        throw failure(path, e);
      }
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
