package dev.jgem.layout;

import dev.jgem.layout.records.ScaledByteLayout;

/** The storage mode of an index, as the manifest records it. */
public enum StorageCode {
  F16(1),
  F32(2),
  /**
   * Compact storage. The index has a float16 vectors file until it is trained, and an originals
   * file instead from then on.
   */
  COMPACT(3),
  /** Signed bytes with a scale for each token, as {@link ScaledByteLayout} defines them. */
  I8(4);

  private final int code;

  StorageCode(int code) {
    this.code = code;
  }

  /** Returns the storage modes that exist in a format version. */
  static StorageCode[] inVersion(int version) {
    return version == 1 ? new StorageCode[] {F16, F32, COMPACT} : values();
  }

  int code() {
    return code;
  }

  /** Returns the size of one token in the vectors file. */
  int tokenBytes(int dimensions) {
    return switch (this) {
      case F16, COMPACT -> 2 * dimensions;
      case F32 -> 4 * dimensions;
      case I8 -> ScaledByteLayout.recordBytes(dimensions);
    };
  }
}
