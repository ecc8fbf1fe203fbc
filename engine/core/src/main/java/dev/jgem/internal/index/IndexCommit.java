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
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** An index at one commit. Its memory may be read while its {@link OpenGeneration} is held. */
public record IndexCommit(IndexFiles files, FilePayloads payloads, IndexSnapshot snapshot) {

  public Manifest manifest() {
    return files.manifest();
  }

  public IndexShape shape() {
    return snapshot.shape();
  }

  public Map<String, Object> properties() throws IOException {
    files.verify(FileKind.PROPERTIES, payloads.of(FileKind.PROPERTIES));
    return uncheckedProperties();
  }

  /** Damage shows as an {@link IndexOutOfBoundsException}, if at all. */
  public Map<String, Object> uncheckedProperties() {
    try {
      return MetadataCodec.decode(payloads.of(FileKind.PROPERTIES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads every byte. Whatever copies them must, or damage would get a checksum that matches. */
  public void verify(Runnable nowAndThen) throws IOException {
    for (FileKind kind : shape().files()) {
      files.verify(kind, payloads.of(kind), nowAndThen);
    }
  }

  /** Writes it as an index of its own, which appears whole or not at all. */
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
