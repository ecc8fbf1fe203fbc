package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.I32;

import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** An int array off the heap, for data that grows with the corpus. Access is not synchronised. */
public record OffHeapInts(MemorySegment segment) {
  public static final OffHeapInts EMPTY = new OffHeapInts(MemorySegment.NULL);

  /** Allocates an array of zeros. */
  public static OffHeapInts allocate(Arena arena, long length) {
    return new OffHeapInts(arena.allocate(4 * length, ScalarLayouts.LINE_BYTES));
  }

  /**
   * Returns this array if it has at least {@code length} elements. Otherwise returns a copy that is
   * padded with zeros and has spare capacity.
   */
  public OffHeapInts atLeast(long length, Arena arena) {
    if (length <= length()) {
      return this;
    }
    OffHeapInts longer = allocate(arena, Math.max(length + length / 8, 2 * length()));
    longer.segment.copyFrom(segment);
    return longer;
  }

  public int get(long index) {
    return segment.get(I32, index << 2);
  }

  public void set(long index, int value) {
    segment.set(I32, index << 2, value);
  }

  /** Adds one to an element, and returns its previous value. Not atomic. */
  public int increment(long index) {
    int value = get(index);
    set(index, value + 1);
    return value;
  }

  public long length() {
    return segment.byteSize() >> 2;
  }
}
