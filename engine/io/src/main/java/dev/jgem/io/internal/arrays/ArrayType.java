package dev.jgem.io.internal.arrays;

import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The element type and shape of a stored array.
 *
 * @param name the name of the element type, for messages
 */
record ArrayType(
    Kind kind,
    String name,
    int valueBytes,
    ByteOrder order,
    boolean fortranOrder,
    List<Long> shape) {

  enum Kind {
    FLOAT,
    BFLOAT,
    SIGNED,
    UNSIGNED,
    /** UTF-32, padded with zeros. */
    UNICODE,
    /** Bytes, padded with zeros. */
    BYTES,
    PICKLED,
    OTHER
  }

  boolean isFloat() {
    return kind == Kind.FLOAT || kind == Kind.BFLOAT;
  }

  boolean isInteger() {
    return kind == Kind.SIGNED || kind == Kind.UNSIGNED;
  }

  /** Returns whether the values are int8 or uint8, as quantised vectors are. */
  boolean isBytes() {
    return isInteger() && valueBytes == 1 && !name.equalsIgnoreCase("bool");
  }

  /** Returns whether the values can be those of token vectors. */
  boolean holdsVectors() {
    return isFloat() || isBytes();
  }

  boolean isStrings() {
    return kind == Kind.UNICODE || kind == Kind.BYTES;
  }

  int rank() {
    return shape.size();
  }

  /**
   * Returns the size of the values in bytes. A double is used because it does not wrap around for
   * an absurd shape, and is exact for the size of any real file.
   */
  double bytes() {
    double bytes = valueBytes;
    for (long size : shape) {
      bytes *= size;
    }
    return bytes;
  }

  /** Returns the type and shape as NumPy prints them. */
  String describe() {
    return name + " of shape " + tuple(shape);
  }

  static String tuple(List<Long> shape) {
    return shape.stream()
        .map(String::valueOf)
        .collect(Collectors.joining(", ", "(", shape.size() == 1 ? ",)" : ")"));
  }
}
