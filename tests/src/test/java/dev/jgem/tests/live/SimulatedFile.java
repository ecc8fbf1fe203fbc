package dev.jgem.tests.live;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * The durable contents of one file, and the changes that are still only in the page cache. The
 * {@link SimulatedDisk} guards it with its own lock.
 */
final class SimulatedFile {
  /** A drive writes a sector of this size completely or not at all. */
  private static final int SECTOR_BYTES = 512;

  /**
   * Bytes that survive or are lost together. If there are no bytes, the change sets the file's
   * length to {@code position}.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Change(int position, byte[] bytes) {}

  private final List<Change> cached = new ArrayList<>();

  /**
   * The durable bytes. If the array is shorter than {@code length}, the rest of the file is zeros.
   */
  private byte[] content;

  private int length;

  SimulatedFile(byte[] content) {
    this.content = content;
    length = content.length;
  }

  void write(long position, byte[] bytes, int from, int count) {
    int grain = count > 100 * SECTOR_BYTES ? 100 * SECTOR_BYTES : SECTOR_BYTES; // For speed.
    for (int done = 0, piece; done < count; done += piece) {
      int at = Math.toIntExact(position + done);
      piece = Math.min(count - done, grain - at % grain);
      cached.add(new Change(at, Arrays.copyOfRange(bytes, from + done, from + done + piece)));
    }
  }

  void setLength(long newLength) {
    cached.add(new Change(Math.toIntExact(newLength), new byte[0]));
  }

  void sync() {
    cached.forEach(this::apply);
    cached.clear();
  }

  /**
   * Drops the unsynced changes, as Linux does after a failed sync: readers of the real file still
   * see the changes, but no later sync makes them durable.
   */
  void forgetCached() {
    cached.clear();
  }

  /** Writes the file as a power loss leaves it, with those of its cached changes that survive. */
  void writeRemains(Path target, BooleanSupplier survives) throws IOException {
    SimulatedFile remains = new SimulatedFile(content.clone());
    remains.length = length;
    cached.stream().filter(change -> survives.getAsBoolean()).forEach(remains::apply);
    try (RandomAccessFile out = new RandomAccessFile(target.toFile(), "rw")) {
      out.write(remains.content, 0, Math.min(remains.content.length, remains.length));
      out.setLength(remains.length);
    }
  }

  private void apply(Change change) {
    int end = change.position + change.bytes.length;
    if (change.bytes.length == 0) {
      content = Arrays.copyOf(content, Math.min(content.length, end));
      length = end;
      return;
    }
    if (content.length < end) {
      content = Arrays.copyOf(content, 2 * end);
    }
    System.arraycopy(change.bytes, 0, content, change.position, change.bytes.length);
    length = Math.max(length, end);
  }
}
