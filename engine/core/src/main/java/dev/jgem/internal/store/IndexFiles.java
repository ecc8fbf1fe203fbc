package dev.jgem.internal.store;

import static java.nio.file.StandardOpenOption.READ;

import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.Manifest;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * Locates, maps and verifies the files of one commit, which the manifest describes. A file's
 * payload is the part after its header that the manifest counts.
 */
public record IndexFiles(Path folder, Manifest manifest) {

  /**
   * Reads the manifest file, which describes the last checkpoint. The log may hold later commits,
   * which {@code CommitRecovery} finds.
   */
  public static IndexFiles of(Path folder) throws IOException {
    Path file = folder.resolve(FileKind.MANIFEST_NAME);
    if (!Files.isRegularFile(file)) {
      String reason =
          ShardFolder.isShardFolder(folder)
              ? "it holds shards, which are written one by one, each in its own folder"
              : Files.exists(folder)
                  ? "not a jgem index: it has no " + FileKind.MANIFEST_NAME
                  : "no index is there";
      throw new NoSuchFileException(folder.toString(), null, reason);
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new IndexFiles(folder, Manifest.decode(in.readNBytes(Manifest.MAX_BYTES + 1), file));
    }
  }

  public Path path(FileKind kind) {
    return folder.resolve(kind.fileName(manifest.generation()));
  }

  /** Maps a file's payload. This checks the file's header and size, but not its checksum. */
  public MemorySegment map(FileKind kind, Arena arena) throws IOException {
    return map(path(kind), kind, manifest.shape().payloadBytes(kind), arena);
  }

  static MemorySegment map(Path file, FileKind kind, long payloadBytes, Arena arena)
      throws IOException {
    return mapWithReserve(file, kind, payloadBytes, arena).asSlice(0, payloadBytes);
  }

  /** Maps a file's payload and the reserved space after it, which later commits may fill. */
  static MemorySegment mapWithReserve(Path file, FileKind kind, long payloadBytes, Arena arena)
      throws IOException {
    try (FileChannel channel = FileChannel.open(file, READ)) {
      long needed = FileHeader.BYTES + payloadBytes;
      long size = channel.size();
      MemorySegment content;
      try {
        content = channel.map(FileChannel.MapMode.READ_ONLY, 0, size, arena);
      } catch (IOException e) {
        if (size <= needed || !channel.isOpen()) {
          throw e;
        }
        // The writer cut off the reserved space after the size was read, so map the payload alone.
        content = channel.map(FileChannel.MapMode.READ_ONLY, 0, needed, arena);
      }
      FileHeader.verify(content, kind, file);
      if (size < needed) {
        throw FormatException.corrupt(file, "truncated to " + size + " of " + needed + " bytes");
      }
      return content.asSlice(FileHeader.BYTES);
    } catch (NoSuchFileException e) {
      throw FormatException.corrupt(file, "missing");
    }
  }

  /** Reads a part of a file's payload, after checking the file's header and size. */
  static byte[] read(Path file, FileKind kind, long offset, int length) throws IOException {
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
      long size = in.length();
      byte[] header = new byte[(int) Math.min(FileHeader.BYTES, size)];
      in.readFully(header);
      FileHeader.verify(MemorySegment.ofArray(header), kind, file);
      long needed = FileHeader.BYTES + offset + length;
      if (size < needed) {
        throw FormatException.corrupt(file, "truncated to " + size + " of " + needed + " bytes");
      }
      byte[] bytes = new byte[length];
      in.seek(FileHeader.BYTES + offset);
      in.readFully(bytes);
      return bytes;
    } catch (FileNotFoundException e) {
      throw Files.notExists(file)
          ? FormatException.corrupt(file, "missing")
          : new AccessDeniedException(file.toString(), null, e.getMessage());
    }
  }

  /** Compares the checksum of a file's whole payload with the manifest's. */
  public void verify(FileKind kind, MemorySegment payload) throws FormatException {
    verify(kind, payload, () -> {});
  }

  /**
   * Compares the checksum of a file's whole payload with the manifest's. Every few megabytes it
   * runs {@code checkCancelled}, which may throw to end the work.
   */
  public void verify(FileKind kind, MemorySegment payload, Runnable checkCancelled)
      throws FormatException {
    if (FileChecksums.of(payload, checkCancelled) != manifest.checksum(kind)) {
      throw FormatException.corrupt(path(kind), "damaged: the checksum does not match");
    }
  }
}
