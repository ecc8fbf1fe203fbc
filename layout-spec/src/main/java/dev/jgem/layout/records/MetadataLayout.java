package dev.jgem.layout.records;

/**
 * The layout of a document's metadata, which is a sequence of fields. A field consists of the uint8
 * length of its name, the name, a uint8 type, the int32 length of its value, and the value. Text is
 * UTF-8.
 */
public final class MetadataLayout {
  public static final byte STRING = 1;

  /** An int64. */
  public static final byte INTEGER = 2;

  /** A finite float64. */
  public static final byte REAL = 3;

  /** One byte, 0 or 1. */
  public static final byte BOOLEAN = 4;

  /** A list of strings, each stored as an int32 length and its bytes. */
  public static final byte STRINGS = 5;

  /**
   * A list that holds something other than strings. Each element is stored as a uint8 type from 1
   * to 4, the int32 length of its value, and the value.
   */
  public static final byte LIST = 6;

  public static final int MAX_NAME_BYTES = 255;

  /** The maximum size of all the fields of one document. */
  public static final int MAX_BYTES = 1 << 20;

  private MetadataLayout() {}
}
