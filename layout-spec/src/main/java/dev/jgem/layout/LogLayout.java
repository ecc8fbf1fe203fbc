package dev.jgem.layout;

import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * The layout of the write-ahead log: the header, the commit mark, and a record for each commit
 * after the one in the manifest file. A record holds the commit's manifest, then the bytes that the
 * commit appends to each file, in the order of {@link FileKind}, then a CRC-32C of both.
 *
 * <p>The commit mark is the number of the last commit that was acknowledged to its caller. An
 * invalid record at or before the mark is corruption. An invalid record after the mark is a write
 * that a crash interrupted before anyone relied on it.
 */
public final class LogLayout {
  public static final int MARK_AT = FileHeader.BYTES;

  /** The size of the commit mark, which is an int64 and its CRC-32C. */
  public static final int MARK_BYTES = 12;

  public static final int FIRST_RECORD_AT = MARK_AT + MARK_BYTES;

  /** The maximum size of a record. A larger commit skips the log and writes a new manifest. */
  public static final int MAX_RECORD_BYTES = 8 << 20;

  private LogLayout() {}

  public static byte[] encodeMark(long commit) {
    byte[] bytes = new byte[MARK_BYTES];
    MemorySegment mark = MemorySegment.ofArray(bytes);
    mark.set(ScalarLayouts.I64, 0, commit);
    mark.set(ScalarLayouts.I32, 8, FileHeader.checksum(mark, 8));
    return bytes;
  }

  /** Verifies the header and the commit mark, and returns the commit number in the mark. */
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

  /** Returns the size of the record of a commit that changes one shape into the other. */
  public static long recordBytes(IndexShape before, IndexShape after) {
    return Manifest.bytes(after.version()) + after.diskBytes() - before.diskBytes() + 4;
  }
}
