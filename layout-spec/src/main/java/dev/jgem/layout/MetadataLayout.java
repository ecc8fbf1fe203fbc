package dev.jgem.layout;

/**
 * A document's metadata: one field after another. A field is a uint8 length and that much of its
 * name, a uint8 type, and an int32 length and that much of its value. Text is UTF-8.
 */
public final class MetadataLayout {
  public static final byte STRING = 1;

  /** An int64. */
  public static final byte INTEGER = 2;

  /** A finite float64. */
  public static final byte REAL = 3;

  /** One byte, 0 or 1. */
  public static final byte BOOLEAN = 4;

  /** For each string, an int32 length and its bytes. */
  public static final byte STRINGS = 5;

  public static final int MAX_NAME_BYTES = 255;

  /** The most that one document's fields take. */
  public static final int MAX_BYTES = 1 << 20;

  private MetadataLayout() {}
}
