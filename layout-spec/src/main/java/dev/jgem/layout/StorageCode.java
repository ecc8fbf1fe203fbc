package dev.jgem.layout;

/** The storage mode of an index, as the manifest records it. */
public enum StorageCode {
  F16(1, 2),
  F32(2, 4),
  /** Has a vectors file, of float16, until it is trained, and from then on an originals file. */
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

  /** The size of one value in the vectors file. */
  public int valueBytes() {
    return valueBytes;
  }
}
