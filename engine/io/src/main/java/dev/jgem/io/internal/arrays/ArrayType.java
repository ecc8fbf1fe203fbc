package dev.jgem.io.internal.arrays;

import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The values and shape of a stored array.
 *
 * @param name of the values' type, for messages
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

  int rank() {
    return shape.size();
  }

  /** A double cannot overflow, and is exact for every size that a real file has. */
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
