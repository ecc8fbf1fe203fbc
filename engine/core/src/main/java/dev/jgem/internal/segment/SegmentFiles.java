package dev.jgem.internal.segment;

import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** The host's storage for the files of one index. */
public interface SegmentFiles {
  /** Returns a file's content in native or mapped memory. Nothing is appended to it afterwards. */
  MemorySegment read(FileKind kind) throws IOException;

  /** The storage of an index that is being written. */
  interface Writable extends SegmentFiles {
    void append(FileKind kind, MemorySegment bytes) throws IOException;
  }
}
