package dev.jgem.layout;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;

import dev.jgem.layout.FormatException.Reason;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** The 64-byte header that starts every file. Its layout is the same in every format version. */
public final class FileHeader {
  /**
   * The format version of every new generation. An existing generation keeps its version until the
   * index is rewritten.
   */
  public static final int VERSION = 2;

  /** The oldest format that this code reads. */
  public static final int OLDEST_VERSION = 1;

  private static final StructLayout LAYOUT =
      MemoryLayout.structLayout(
          I64.withName("magic"),
          I32.withName("version"),
          I32.withName("kind"),
          MemoryLayout.paddingLayout(44),
          I32.withName("checksum"));

  public static final int BYTES = (int) LAYOUT.byteSize();

  /** The bytes 0x89 "JGEM" CR LF 0x1A, which a transfer in text mode would change. */
  private static final long MAGIC = 0x1A0A0D4D45474A89L;

  private static final long VERSION_AT = ScalarLayouts.offset(LAYOUT, "version");
  private static final long KIND_AT = ScalarLayouts.offset(LAYOUT, "kind");
  private static final long CHECKSUM_AT = ScalarLayouts.offset(LAYOUT, "checksum");

  private FileHeader() {}

  /** Returns the header for a file of this kind and format version. */
  public static MemorySegment encode(FileKind kind, int version) {
    return encode(kind.code(), version);
  }

  static MemorySegment encode(int kind, int version) {
    MemorySegment header = MemorySegment.ofArray(new byte[BYTES]);
    header.set(I64, 0, MAGIC);
    header.set(I32, VERSION_AT, version);
    header.set(I32, KIND_AT, kind);
    header.set(I32, CHECKSUM_AT, checksum(header, CHECKSUM_AT));
    return header;
  }

  /**
   * Checks the header at the start of {@code content}, which was read from {@code file}, and
   * returns its format version.
   */
  public static int verify(MemorySegment content, FileKind kind, Path file) throws FormatException {
    return verify(content, kind.code(), kind.name(), file);
  }

  static int verify(MemorySegment content, int kind, String kindName, Path file)
      throws FormatException {
    if (content.byteSize() < BYTES) {
      throw FormatException.corrupt(file, "truncated to " + content.byteSize() + " bytes");
    }
    if (content.get(I64, 0) != MAGIC) {
      throw FormatException.corrupt(file, "does not start with jgem's magic number");
    }
    // The checksum is checked first, so that a corrupt version is not mistaken for the format of
    // another release.
    if (content.get(I32, CHECKSUM_AT) != checksum(content, CHECKSUM_AT)) {
      throw FormatException.corrupt(file, "the header's checksum does not match");
    }
    int version = content.get(I32, VERSION_AT);
    if (version > VERSION) {
      throw new FormatException(
          Reason.TOO_NEW,
          file,
          "format version " + version + " is newer than " + VERSION + "; upgrade jgem to read it");
    }
    if (version < OLDEST_VERSION) {
      throw new FormatException(
          Reason.TOO_OLD,
          file,
          "format version " + version + " is older than " + OLDEST_VERSION + "; build it again");
    }
    if (content.get(I32, KIND_AT) != kind) {
      throw FormatException.corrupt(file, "is not a " + kindName + " file");
    }
    return version;
  }

  /** Returns the CRC-32C of the first {@code bytes} bytes, which it copies to the heap. */
  static int checksum(MemorySegment content, long bytes) {
    CRC32C crc = new CRC32C();
    crc.update(content.asSlice(0, bytes).toArray(I8));
    return (int) crc.getValue();
  }
}
