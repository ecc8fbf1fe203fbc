package dev.jgem.layout;

/**
 * The lookup file: a hash table of int32 slots, each a document's number plus one, or 0 if it is
 * free. An id lies in the first slot, from its home on and wrapping around, that was free for it.
 */
public final class LookupLayout {
  private LookupLayout() {}

  public static long slots(int documents) {
    return 2L * documents + 1;
  }

  public static long home(byte[] id, long slots) {
    long hash = 0;
    for (byte value : id) {
      hash = Long.rotateLeft(hash, 31) + (value & 0xFF) + 1;
      hash *= 0x9E3779B97F4A7C15L;
    }
    return Math.unsignedMultiplyHigh(hash, slots);
  }
}
