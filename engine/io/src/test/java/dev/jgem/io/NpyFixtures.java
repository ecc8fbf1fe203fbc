package dev.jgem.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes npy files of any form, sharing no code with the reader or the writer. */
final class NpyFixtures {
  private NpyFixtures() {}

  static void write(
      Path file, int version, String type, boolean fortran, String shape, double... values)
      throws IOException {
    String text =
        "{'descr': '%s', 'fortran_order': %s, 'shape': %s}\n"
            .formatted(type, fortran ? "True" : "False", shape);
    ByteBuffer out = ByteBuffer.allocate(256 + 8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    out.put("\u0093NUMPY".getBytes(ISO_8859_1)).put((byte) version).put((byte) 0);
    if (version == 1) {
      out.putShort((short) text.length());
    } else {
      out.putInt(text.length());
    }
    out.put(text.getBytes(ISO_8859_1));
    out.order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (double value : values) {
      switch (type.substring(1)) {
        case "f2" -> out.putShort(Float.floatToFloat16((float) value));
        case "f4" -> out.putFloat((float) value);
        case "f8" -> out.putDouble(value);
        case "i1", "u1", "b1" -> out.put((byte) (long) value);
        case "i2", "u2" -> out.putShort((short) (long) value);
        case "i4", "u4" -> out.putInt((int) (long) value);
        default -> out.putLong((long) value);
      }
    }
    try (var stream = Files.newOutputStream(file)) {
      stream.write(out.array(), 0, out.position());
    }
  }
}
