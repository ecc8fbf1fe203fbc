package dev.jgem.layout;

import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * The write-ahead log: the header, a mark, and a record for each commit since the manifest's. A
 * record is the manifest of its commit, then the bytes that it appends to each file, in the order
 * of {@link FileKind}, then a CRC-32C of all that.
 *
 * <p>The mark is the last commit that was acknowledged. It tells a record that was damaged from one
 * that a crash tore before anyone relied on it.
 */
public final class LogLayout {
  public static final int MARK_AT = FileHeader.BYTES;

  /** An int64 and its CRC-32C. */
  public static final int MARK_BYTES = 12;

  public static final int FIRST_RECORD_AT = MARK_AT + MARK_BYTES;

  /** A larger commit replaces the manifest instead. */
  public static final int MAX_RECORD_BYTES = 8 << 20;

  private LogLayout() {}

  public static byte[] encodeMark(long commit) {
    byte[] bytes = new byte[MARK_BYTES];
    MemorySegment mark = MemorySegment.ofArray(bytes);
    mark.set(ScalarLayouts.I64, 0, commit);
    mark.set(ScalarLayouts.I32, 8, FileHeader.checksum(mark, 8));
    return bytes;
  }

  /** Checks the bytes before the first record, and returns the mark. */
  public static long decodeStart(byte[] bytes, Path path) throws FormatException {
    MemorySegment start = MemorySegment.ofArray(bytes);
    FileHeader.verify(start, FileKind.LOG, path);
    if (bytes.length < FIRST_RECORD_AT
        || start.get(ScalarLayouts.I32, MARK_AT + 8)
            != FileHeader.checksum(start.asSlice(MARK_AT), 8)) {
      throw FormatException.corrupt(path, "truncated or damaged: the mark does not match");
    }
    return start.get(ScalarLayouts.I64, MARK_AT);
  }

  /** The size of the record that leads from one shape to the next. */
  public static long recordBytes(IndexShape before, IndexShape after) {
    return Manifest.bytes(after.version()) + after.diskBytes() - before.diskBytes() + 4;
  }
}
