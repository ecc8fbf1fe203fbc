package dev.jgem.layout;

/** The storage mode of an index, as the manifest records it. */
public enum StorageCode {
  F16(1, 2),
  F32(2, 4),
  /**
   * Compact storage. The index has a float16 vectors file until it is trained, and an originals
   * file instead from then on.
   */
  COMPACT(3, 2);

  private final int code;
  private final int valueBytes;

  StorageCode(int code, int valueBytes) {
    this.code = code;
    this.valueBytes = valueBytes;
  }

  int code() {
    return code;
  }

  /** Returns the size of one value in the vectors file. */
  public int valueBytes() {
    return valueBytes;
  }
}
