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

/** A journal's file, mapped for writing. For one thread at a time. */
final class JournalFile implements Closeable {
  private final FileChannel channel;
  private final JournalLayout layout;
  private final MappedBytes bytes;
  private int segment;

  /** The bytes of the segment in hand. It starts full, so an earlier run's records stay. */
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
   * Locks a byte past the end, since on Windows a lock keeps readers out too. It only catches
   * mistakes: under POSIX, reading the journal in this process ends the lock.
   */
  private static boolean lock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  /** Takes all its space now: through a mapping, a full disk would be a fault and no exception. */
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

  /** Returns false if the record is larger than a segment. */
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
