package dev.jgem.internal.store;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Map;

/** Gives the bytes of each file after its header. */
@FunctionalInterface
public interface Payloads {
  MemorySegment of(FileKind kind) throws IOException;

  /** These files, but for those that {@code others} has. */
  default Payloads overlaid(Map<FileKind, MemorySegment> others) {
    return kind -> others.containsKey(kind) ? others.get(kind) : of(kind);
  }
}
