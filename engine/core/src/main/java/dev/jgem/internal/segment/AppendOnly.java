package dev.jgem.internal.segment;

import dev.jgem.internal.store.FileSink;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A sink for a step that never reads what it has written. */
record AppendOnly(Appender appender) implements FileSink {
  @FunctionalInterface
  interface Appender {
    void append(FileKind kind, MemorySegment bytes) throws IOException;
  }

  @Override
  public void append(FileKind kind, MemorySegment bytes) throws IOException {
    appender.append(kind, bytes);
  }

  @Override
  public MemorySegment map(FileKind kind, IndexShape shape, Arena arena) {
    throw new IllegalStateException(kind + " cannot be read back");
  }
}
