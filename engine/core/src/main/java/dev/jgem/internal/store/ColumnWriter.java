package dev.jgem.internal.store;

import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.ScalarLayouts;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Appends to one file, and keeps its checksum. For one thread at a time. */
public final class ColumnWriter implements Closeable {
  /** Aligned writes of this size let Linux cache, and so map, the file in huge pages. */
  private static final int MAX_BUFFER_BYTES = 2 << 20;

  private static final int MIN_RESERVE_BYTES = 1 << 20;

  private final Disk.File file;
  private byte[] buffer = new byte[0];
  private int buffered;

  /** The bytes before the buffer's, the header included, and the checksum of their payload. */
  private long written;

  private int checksum;
  private long reserved;
  private boolean unsynced;

  private ColumnWriter(Disk.File file, long written, int checksum) {
    this.file = file;
    this.written = written;
    this.checksum = checksum;
  }

  static ColumnWriter create(Disk.File file, FileKind kind, int version) {
    ColumnWriter writer = new ColumnWriter(file, 0, 0);
    writer.buffer = FileHeader.encode(kind, version).toArray(ScalarLayouts.I8);
    writer.buffered = FileHeader.BYTES;
    return writer;
  }

  static ColumnWriter resume(Disk.File file, long payloadBytes, int checksum) {
    return new ColumnWriter(file, FileHeader.BYTES + payloadBytes, checksum);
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
      file.write(written, buffer, 0, buffered);
      int header = written == 0 ? FileHeader.BYTES : 0;
      checksum = FileChecksums.extend(checksum, buffer, header, buffered - header);
      written += buffered;
      buffered = 0;
    }
    return checksum;
  }

  /** Writes bytes of the payload again. */
  public void restore(long offset, byte[] bytes, int from, int length) throws IOException {
    unsynced = true;
    file.write(FileHeader.BYTES + offset, bytes, from, length);
  }

  void sync() throws IOException {
    flush();
    if (unsynced) {
      file.sync();
      unsynced = false;
    }
  }

  /** Ends the file with a hole, so that a mapping of it lasts for many appends. */
  void reserve() {
    if (written > reserved) {
      resize(written + Math.max(written / 8, MIN_RESERVE_BYTES));
    }
  }

  /** Forgets what lies past a size, and gives its space and the hole back. */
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
      file.setLength(length);
    } catch (IOException refused) {
      // Nothing relies on the length past the payload. Windows does not cut a file that is mapped.
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
