package dev.jgem.layout.records;

/**
 * The layout of the lookup file, a hash table from id to document number. Each int32 slot holds a
 * document's number plus one, or 0 if the slot is free. The table uses linear probing, which starts
 * at the id's {@link #home} slot and wraps around.
 */
public final class LookupLayout {
  private LookupLayout() {}

  public static long slots(int documents) {
    return 2L * documents + 1;
  }

  public static long home(byte[] id, long slots) {
    return Math.unsignedMultiplyHigh(hash(id), slots);
  }

  /** Returns a hash whose high bits are the best mixed. */
  public static long hash(byte[] id) {
    long hash = 0;
    for (byte value : id) {
      hash = Long.rotateLeft(hash, 31) + (value & 0xFF) + 1;
      hash *= 0x9E3779B97F4A7C15L;
    }
    return hash;
  }
}
