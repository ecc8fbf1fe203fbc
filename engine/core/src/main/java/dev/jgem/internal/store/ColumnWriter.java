package dev.jgem.internal.store;

import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.records.ScalarLayouts;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Appends to one index file through a buffer, and keeps a running checksum of the payload, which is
 * everything after the header. Only one thread may use a writer at a time.
 */
public final class ColumnWriter implements Closeable {
  /** Aligned writes of this size let Linux cache, and so map, the file in huge pages. */
  private static final int MAX_BUFFER_BYTES = 2 << 20;

  private static final int MIN_RESERVE_BYTES = 1 << 20;

  private final Disk disk;
  private final Path path;

  /** Null while the writer rests. */
  private Disk.@Nullable File open;

  private byte[] buffer = new byte[0];
  private int buffered;

  /** The bytes that have been written to the file, including the header but not the buffer. */
  private long written;

  /** The checksum of the payload among the {@link #written} bytes. */
  private int checksum;

  private long reserved;
  private boolean unsynced;

  private ColumnWriter(Disk disk, Path path, long written, int checksum) throws IOException {
    this.disk = disk;
    this.path = path;
    open = disk.open(path);
    this.written = written;
    this.checksum = checksum;
  }

  static ColumnWriter create(Disk disk, Path path, FileKind kind, int version) throws IOException {
    ColumnWriter writer = new ColumnWriter(disk, path, 0, 0);
    writer.buffer = FileHeader.encode(kind, version).toArray(ScalarLayouts.I8);
    writer.buffered = FileHeader.BYTES;
    return writer;
  }

  /** Continues an existing file whose payload has the given size and checksum. */
  static ColumnWriter resume(Disk disk, Path path, long payloadBytes, int checksum)
      throws IOException {
    return new ColumnWriter(disk, path, FileHeader.BYTES + payloadBytes, checksum);
  }

  public void append(MemorySegment bytes) throws IOException {
    for (long done = 0; done < bytes.byteSize(); ) {
      int length = (int) Math.min(bytes.byteSize() - done, MAX_BUFFER_BYTES - buffered);
      if (buffer.length < buffered + length) {
        buffer = Arrays.copyOf(buffer, Math.min(MAX_BUFFER_BYTES, 2 * (buffered + length)));
      }
      MemorySegment.copy(bytes, ScalarLayouts.I8, done, buffer, buffered, length);
      done += length;
      buffered += length;
      if (buffered == MAX_BUFFER_BYTES) {
        flush();
      }
    }
  }

  /** Writes what is buffered, and returns the checksum of the payload. */
  int flush() throws IOException {
    if (buffered > 0) {
      unsynced = true;
      file().write(written, buffer, 0, buffered);
      int header = written == 0 ? FileHeader.BYTES : 0;
      checksum = FileChecksums.extend(checksum, buffer, header, buffered - header);
      written += buffered;
      buffered = 0;
    }
    return checksum;
  }

  /**
   * Writes bytes of the payload again, from the log's copy of them. The size and the checksum stay
   * the same. The offset counts from the start of the payload.
   */
  public void restore(long offset, byte[] bytes, int from, int length) throws IOException {
    unsynced = true;
    file().write(FileHeader.BYTES + offset, bytes, from, length);
  }

  void sync() throws IOException {
    flush();
    if (unsynced) {
      file().sync();
      unsynced = false;
    }
  }

  /**
   * Extends the file with a hole if the last one is used up, so that one mapping of the file lasts
   * for many appends.
   */
  void reserve() {
    if (written > reserved) {
      resize(written + Math.max(written / 8, MIN_RESERVE_BYTES));
    }
  }

  /**
   * Discards everything past the given payload size, and cuts the file there, which also removes
   * the reserved hole.
   *
   * @param earlierChecksum the checksum that the payload had at that size
   */
  public void rewind(long payloadBytes, int earlierChecksum) {
    buffered = 0;
    written = FileHeader.BYTES + payloadBytes;
    checksum = earlierChecksum;
    resize(written);
  }

  boolean isPast(long payloadBytes) {
    return written + buffered > FileHeader.BYTES + payloadBytes;
  }

  private void resize(long length) {
    reserved = length;
    try {
      file().setLength(length);
    } catch (IOException refused) {
      // Windows refuses to cut a mapped file. The failure is harmless, because nothing relies on
      // the length of the file past its payload.
    }
  }

  private Disk.File file() throws IOException {
    if (open == null) {
      // Opening would create a missing file, and hide its loss.
      if (Files.notExists(path)) {
        throw new IOException("cannot write " + path + ": it was moved or deleted");
      }
      open = disk.open(path);
    }
    return open;
  }

  /**
   * Frees the buffer and closes the file until they are needed again, unless bytes are buffered.
   */
  void rest() {
    if (buffered == 0) {
      buffer = new byte[0];
      try {
        close();
      } catch (IOException e) {
        // If written bytes were lost, the next sync reports that.
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (Disk.File _ = open) {
      open = null;
    }
  }
}
