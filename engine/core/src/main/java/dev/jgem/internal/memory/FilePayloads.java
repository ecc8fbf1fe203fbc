package dev.jgem.internal.memory;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Map;

/** Supplies the payload of each file of an index, which is the bytes after the header. */
@FunctionalInterface
public interface FilePayloads {
  MemorySegment of(FileKind kind) throws IOException;

  /** Returns payloads that come from {@code others} where present, and otherwise from here. */
  default FilePayloads overlaid(Map<FileKind, MemorySegment> others) {
    return kind -> others.containsKey(kind) ? others.get(kind) : of(kind);
  }
}
