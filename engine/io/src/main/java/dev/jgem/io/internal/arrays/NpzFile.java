package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.InputFiles;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads an npz file, which is a zip archive of npy files, compressed or not. */
public final class NpzFile {
  /** An upper bound on Deflate's compression ratio. A member that claims more is corrupt. */
  private static final long MAX_COMPRESSION = 1040;

  private NpzFile() {}

  public static ArraySet open(Path file) throws IOException {
    ZipFile zip;
    try {
      zip = new ZipFile(file.toFile());
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(file.toString(), e);
    }
    try {
      return new ArraySet(file.toString(), members(zip, file), null, null, zip);
    } catch (IOException | RuntimeException e) {
      try (zip) {
        throw e;
      }
    }
  }

  private static Map<String, StoredArray> members(ZipFile zip, Path file) throws IOException {
    if (zip.stream().anyMatch(entry -> entry.getName().endsWith("data.pkl"))) {
      throw InputFiles.pickled(file.toString());
    }
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    for (ZipEntry entry :
        zip.stream()
            .filter(
                each -> each.getName().endsWith(".npy") && !each.getName().startsWith("__MACOSX/"))
            .toList()) {
      String name = ArraySet.stem(entry.getName());
      String origin = file + ": \"" + name + "\"";
      if (entry.getCompressedSize() > Files.size(file)
          || entry.getSize() / MAX_COMPRESSION > entry.getCompressedSize()) {
        throw InputFiles.invalid(
            origin, "claims " + entry.getSize() + " bytes, which the file cannot hold");
      }
      try (InputStream in = zip.getInputStream(entry)) {
        NpyHeader header = NpyHeader.read(in, origin);
        StoredArray.Opener inOrder = () -> new Member(zip, entry, header.bytes(), origin);
        long bytes = entry.getSize() - header.bytes();
        boolean needsRandomAccess =
            header.type().fortranOrder() && bytes > FloatArrayReader.FORTRAN_BLOCK_BYTES;
        if (arrays.put(
                name,
                new StoredArray(
                    origin,
                    header.type(),
                    bytes,
                    needsRandomAccess ? () -> unpacked(inOrder, bytes, origin) : inOrder))
            != null) {
          throw InputFiles.invalid(origin, "is there twice");
        }
      } catch (ZipException | EOFException e) {
        throw damaged(origin, e);
      }
    }
    return arrays;
  }

  /**
   * Unpacks a member into a temporary file. A large array in Fortran order needs random access,
   * which a zip member does not offer.
   */
  private static StoredArray.Values unpacked(StoredArray.Opener member, long bytes, String origin)
      throws IOException {
    FileChannel copy =
        FileChannel.open(
            Files.createTempFile("jgem-", ".npy"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    try (StoredArray.Values values = member.open()) {
      ByteBuffer block = ByteBuffer.allocate(1 << 16);
      for (long at = 0; at < bytes; at += block.limit()) {
        values.read(at, block.clear().limit((int) Math.min(block.capacity(), bytes - at)));
        for (block.flip(); block.hasRemaining(); ) {
          copy.write(block);
        }
      }
      return StoredArray.values(copy, 0, origin);
    } catch (IOException | RuntimeException e) {
      try (copy) {
        throw e;
      }
    }
  }

  private static RuntimeException damaged(String origin, Exception cause) {
    return InputFiles.invalid(
        origin, "is truncated or damaged as a zip file: " + cause.getMessage());
  }

  /**
   * The values of one zip member. Seeking backwards restarts the stream. The checksum is verified
   * when the last byte is read.
   */
  private static final class Member implements StoredArray.Values {
    private final ZipFile zip;
    private final ZipEntry entry;
    private final long start;
    private final String origin;
    private CheckedInputStream in =
        new CheckedInputStream(InputStream.nullInputStream(), new CRC32());
    private long position = Long.MAX_VALUE;

    Member(ZipFile zip, ZipEntry entry, long start, String origin) {
      this.zip = zip;
      this.entry = entry;
      this.start = start;
      this.origin = origin;
    }

    @Override
    public void read(long offset, ByteBuffer buffer) throws IOException {
      try {
        if (start + offset < position) {
          in.close();
          in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
          position = 0;
        }
        in.skipNBytes(start + offset - position);
        int length = buffer.remaining();
        if (in.readNBytes(buffer.array(), buffer.arrayOffset() + buffer.position(), length)
            < length) {
          throw new EOFException("a member ends early");
        }
        buffer.position(buffer.limit());
        position = start + offset + length;
        if (position == entry.getSize() && in.getChecksum().getValue() != entry.getCrc()) {
          throw new ZipException("the checksum does not match");
        }
      } catch (ZipException | EOFException e) {
        throw damaged(origin, e);
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
