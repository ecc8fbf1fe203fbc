package dev.jgem.internal.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * An arena that any thread may use and close, and that costs other threads nothing while it stays
 * small. Closing a shared arena briefly stops every thread. So small blocks are left to the garbage
 * collector, and a shared arena is opened only for large ones. One thread at a time may call it.
 */
public final class ScratchArena implements Arena {
  private static final long SMALL_BYTES = 1 << 16;

  private final Arena automatic = Arena.ofAuto();
  private @Nullable Arena shared;

  @Override
  @SuppressWarnings("MustBeClosedChecker") // close() closes it.
  public MemorySegment allocate(long bytes, long alignment) {
    if (bytes <= SMALL_BYTES) {
      return automatic.allocate(bytes, alignment);
    }
    if (shared == null) {
      shared = Arena.ofShared();
    }
    return shared.allocate(bytes, alignment);
  }

  /** Returns the scope of the small blocks, which outlives {@link #close}. */
  @Override
  public MemorySegment.Scope scope() {
    return automatic.scope();
  }

  @Override
  public void close() {
    if (shared != null) {
      shared.close();
      shared = null;
    }
  }
}
