package dev.jgem.service;

import dev.jgem.InvalidInputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import net.openhft.chronicle.bytes.MappedBytes;

/** A query journal's file, memory-mapped for writing. Only one thread at a time may use it. */
final class JournalFile implements Closeable {
  private final FileChannel channel;
  private final JournalLayout layout;
  private final MappedBytes bytes;
  private int segment;

  /**
   * The number of bytes used in the current segment. On opening, the segment counts as full, so
   * that writing starts in the next segment and the latest records already in the file survive.
   */
  private int used;

  private JournalFile(Path path, FileChannel channel, long maxBytes) throws IOException {
    this.channel = channel;
    JournalLayout wanted = JournalLayout.within(maxBytes);
    if (channel.size() == 0) {
      reserve(channel, wanted);
    }
    layout = JournalLayout.read(channel, path);
    if (layout.segmentBytes() != wanted.segmentBytes()) {
      throw new InvalidInputException(
          path + ": is a journal of another size; remove it, or choose another file");
    }
    segment = layout.current();
    used = layout.segmentBytes();
    bytes = MappedBytes.singleMappedBytes(path.toFile(), layout.fileBytes());
    bytes.singleThreadedCheckDisabled(true);
  }

  static JournalFile open(Path path, long maxBytes) throws IOException {
    FileChannel channel =
        FileChannel.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    try {
      if (!lock(channel)) {
        throw new IOException(path + ": another journal is writing to it");
      }
      return new JournalFile(path, channel, maxBytes);
    } catch (IOException | RuntimeException | Error e) {
      try (channel) {
        throw e;
      }
    }
  }

  /**
   * Tries to lock the file against other writers. The lock is on a byte past the end, because on
   * Windows a lock also keeps readers out. The lock only guards against mistakes: under POSIX it is
   * released when this process reads the journal and closes that channel.
   */
  private static boolean lock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  /**
   * Writes the header and fills the file with zeros, to allocate all its disk space at once. A
   * write through the mapping to a full disk would cause a memory fault instead of an exception.
   */
  private static void reserve(FileChannel channel, JournalLayout layout) throws IOException {
    try {
      ByteBuffer zeros = ByteBuffer.allocate(JournalLayout.UNIT_BYTES);
      for (ByteBuffer next = layout.header();
          channel.position() < layout.fileBytes();
          next = zeros.clear()) {
        while (next.hasRemaining()) {
          channel.write(next);
        }
      }
    } catch (IOException e) {
      channel.truncate(0);
      throw e;
    }
  }

  /** Appends a record, or returns false if the record does not fit in a segment. */
  boolean append(byte[] record) {
    int needed = record.length + Integer.BYTES;
    if (needed > layout.segmentBytes()) {
      return false;
    }
    if (needed > layout.segmentBytes() - used) {
      segment = (segment + 1) % JournalLayout.SEGMENTS;
      used = 0;
      bytes.writeInt(JournalLayout.CURRENT_AT, segment);
    }
    long at = layout.segmentAt(segment) + used;
    bytes.writeInt(at + record.length, 0);
    bytes.write(at, record, 0, record.length);
    used += record.length;
    return true;
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      bytes.releaseLast();
    }
  }
}
