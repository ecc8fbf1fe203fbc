package dev.jgem.internal.store;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/**
 * The mapped files of a generation. A file that outgrows its mapping gets another, and the old one
 * stays for those who read it until the arena closes. For one thread at a time.
 */
public final class MappedFiles {
  private final Arena arena;
  private final Map<FileKind, MemorySegment> mapped = new EnumMap<>(FileKind.class);
  private int made;

  public MappedFiles(Arena arena) {
    this.arena = arena;
  }

  /** The payloads at a commit, which any thread may read. */
  public FilePayloads at(IndexFiles files) throws IOException {
    Map<FileKind, MemorySegment> payloads = new EnumMap<>(FileKind.class);
    for (FileKind kind : files.manifest().shape().files()) {
      long bytes = files.manifest().shape().payloadBytes(kind);
      MemorySegment segment = mapped.get(kind);
      if (segment == null || segment.byteSize() < bytes) {
        segment = IndexFiles.mapWithReserve(files.path(kind), kind, bytes, arena);
        mapped.put(kind, segment);
        made++;
      }
      payloads.put(kind, segment.asSlice(0, bytes));
    }
    return kind -> Objects.requireNonNull(payloads.get(kind));
  }

  /** How many mappings the arena holds. */
  public int made() {
    return made;
  }
}
