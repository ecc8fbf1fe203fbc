package dev.jgem.layout.records;

/**
 * The layout of the vectors file under the storage {@code I8}. A token's record is a float32 scale,
 * followed by a signed byte for each dimension. A value is its byte multiplied by the scale.
 */
public final class ScaledByteLayout {
  public static final int SCALE_AT = 0;
  public static final int VALUES_AT = 4;

  /** The largest magnitude among the bytes of every record. */
  public static final int PEAK = 127;

  private ScaledByteLayout() {}

  public static int recordBytes(int dimensions) {
    return VALUES_AT + dimensions;
  }
}
