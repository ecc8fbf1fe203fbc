package dev.jgem.internal.index;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.StagedIndex;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.Manifest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * An index as of one commit: its files, their mapped payloads, and the snapshot that searches read.
 * Any thread may read the payloads and the snapshot, but only while it keeps the commit's {@link
 * OpenGeneration} from being unmapped.
 */
public record IndexCommit(IndexFiles files, FilePayloads payloads, IndexSnapshot snapshot) {

  public Manifest manifest() {
    return files.manifest();
  }

  public IndexShape shape() {
    return snapshot.shape();
  }

  public Map<String, Object> properties() throws IOException {
    files.verify(FileKind.PROPERTIES, payloads.of(FileKind.PROPERTIES));
    return MetadataCodec.decode(uncheckedProperties());
  }

  /**
   * Returns the stored properties without verifying their checksum. Damage may cause an {@link
   * IndexOutOfBoundsException}, or may go unnoticed.
   */
  public MemorySegment uncheckedProperties() {
    try {
      return payloads.of(FileKind.PROPERTIES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Verifies the checksum of every file. Code that copies the files must call this first, or the
   * copy would give damaged bytes a valid checksum.
   *
   * @param checkCancelled runs every few megabytes, and may throw to end the work
   */
  public void verify(Runnable checkCancelled) throws IOException {
    for (FileKind kind : shape().files()) {
      files.verify(kind, payloads.of(kind), checkCancelled);
    }
  }

  /** Copies this commit to a new index at {@code target}, which appears whole or not at all. */
  public void copyTo(Path target, Disk disk) throws IOException {
    try (StagedIndex staging = StagedIndex.open(target, disk, shape().version())) {
      if (Files.exists(target.resolve(FileKind.MANIFEST_NAME))) {
        throw new FileAlreadyExistsException(target.toString(), null, "an index is there");
      }
      verify(() -> {});
      for (FileKind kind : shape().files()) {
        staging.files.append(kind, payloads.of(kind));
      }
      staging.publish(staging.files.finish(shape(), manifest().recipe()));
    }
  }
}
