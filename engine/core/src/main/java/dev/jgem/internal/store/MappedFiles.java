package dev.jgem.internal.store;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.ScalarLayouts;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds the memory mappings of one generation's files. A file that outgrows its mapping is mapped
 * again. The old mapping stays valid until the arena closes, because searches may still be reading
 * it. A small file is copied into memory instead, since a process may have only so many mappings.
 * Only one thread may use this class at a time.
 */
public final class MappedFiles {
  private static final int MAX_COPIED_BYTES = 1 << 16;

  private final Arena arena;
  private final Map<FileKind, MemorySegment> mapped = new EnumMap<>(FileKind.class);
  private int mappingCount;

  public MappedFiles(Arena arena) {
    this.arena = arena;
  }

  /**
   * Returns the payloads of the files as of a commit. Any thread that may access the arena may read
   * them.
   *
   * @param committed the last commit, or null at first. Bytes past it may have been rolled back.
   */
  public FilePayloads at(IndexFiles files, @Nullable IndexShape committed) throws IOException {
    Map<FileKind, MemorySegment> payloads = new EnumMap<>(FileKind.class);
    for (FileKind kind : files.manifest().shape().files()) {
      long bytes = files.manifest().shape().payloadBytes(kind);
      MemorySegment segment = mapped.get(kind);
      if (bytes <= MAX_COPIED_BYTES && (segment == null || !segment.isMapped())) {
        segment =
            copy(
                files.path(kind),
                kind,
                segment,
                committed == null ? 0 : committed.payloadBytes(kind),
                bytes);
      } else if (segment == null || segment.byteSize() < bytes || !segment.isMapped()) {
        segment = IndexFiles.mapWithReserve(files.path(kind), kind, bytes, arena);
        mappingCount++;
      }
      mapped.put(kind, segment);
      payloads.put(kind, segment.asSlice(0, bytes));
    }
    return kind -> Objects.requireNonNull(payloads.get(kind));
  }

  /**
   * Extends the copy of a payload from {@code known} bytes to {@code bytes}, or makes the first
   * copy.
   */
  private MemorySegment copy(
      Path path, FileKind kind, @Nullable MemorySegment earlier, long known, long bytes)
      throws IOException {
    if (earlier != null && bytes <= known) {
      return earlier;
    }
    byte[] tail = IndexFiles.read(path, kind, known, (int) (bytes - known));
    MemorySegment copy = earlier;
    if (copy == null || copy.byteSize() < bytes) {
      copy = arena.allocate(earlier == null ? bytes : 2 * bytes, ScalarLayouts.LINE_BYTES);
      MemorySegment.copy(Objects.requireNonNullElse(earlier, copy), 0, copy, 0, known);
    }
    MemorySegment.copy(tail, 0, copy, ScalarLayouts.I8, known, tail.length);
    return copy;
  }

  /** Returns how many mappings the arena holds, including those that were outgrown. */
  public int mappingCount() {
    return mappingCount;
  }
}
