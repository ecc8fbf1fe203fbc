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
 * Holds the memory mappings of one generation's files. A file that outgrows its mapping is mapped
 * again. The old mapping stays valid until the arena closes, because searches may still be reading
 * it. Only one thread may use this class at a time.
 */
public final class MappedFiles {
  private final Arena arena;
  private final Map<FileKind, MemorySegment> mapped = new EnumMap<>(FileKind.class);
  private int mappingCount;

  public MappedFiles(Arena arena) {
    this.arena = arena;
  }

  /**
   * Returns the payloads of the files as of a commit. Any thread that may access the arena may read
   * them.
   */
  public FilePayloads at(IndexFiles files) throws IOException {
    Map<FileKind, MemorySegment> payloads = new EnumMap<>(FileKind.class);
    for (FileKind kind : files.manifest().shape().files()) {
      long bytes = files.manifest().shape().payloadBytes(kind);
      MemorySegment segment = mapped.get(kind);
      if (segment == null || segment.byteSize() < bytes) {
        segment = IndexFiles.mapWithReserve(files.path(kind), kind, bytes, arena);
        mapped.put(kind, segment);
        mappingCount++;
      }
      payloads.put(kind, segment.asSlice(0, bytes));
    }
    return kind -> Objects.requireNonNull(payloads.get(kind));
  }

  /** Returns how many mappings the arena holds, including those that were outgrown. */
  public int mappingCount() {
    return mappingCount;
  }
}
