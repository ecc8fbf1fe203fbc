package dev.jgem.internal.store;

import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Takes the files of an index that is being built, and gives them back once they are complete. */
public interface FileSink {
  void append(FileKind kind, MemorySegment bytes) throws IOException;

  /** Returns as much of a file's payload as {@code shape} counts, while the arena is open. */
  MemorySegment map(FileKind kind, IndexShape shape, Arena arena) throws IOException;
}
