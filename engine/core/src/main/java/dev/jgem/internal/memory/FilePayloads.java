package dev.jgem.internal.memory;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Map;

/** Gives the bytes of each file after its header. */
@FunctionalInterface
public interface FilePayloads {
  MemorySegment of(FileKind kind) throws IOException;

  /** These files, but for those that {@code others} has. */
  default FilePayloads overlaid(Map<FileKind, MemorySegment> others) {
    return kind -> others.containsKey(kind) ? others.get(kind) : of(kind);
  }
}
