package dev.jgem.tests.stress;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Allocates on the heap, because jcstress creates millions of states and never closes one. */
final class HeapArena implements Arena {
  static final Arena INSTANCE = new HeapArena();

  @Override
  public MemorySegment allocate(long byteSize, long byteAlignment) {
    return MemorySegment.ofArray(new long[(int) Math.ceilDiv(byteSize, 8)]).asSlice(0, byteSize);
  }

  @Override
  public MemorySegment.Scope scope() {
    return Arena.global().scope();
  }

  @Override
  public void close() {}
}
