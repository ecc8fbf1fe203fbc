package dev.jgem.io.internal.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.jgem.io.internal.arrays.ArrayType.Kind;
import dev.jgem.io.internal.items.InputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The header of a NumPy array file, versions 1 to 3.
 *
 * @param bytes the length of the header, which is the offset of the first value
 */
public record NpyHeader(ArrayType type, long bytes) {
  public static final String MAGIC = "\u0093NUMPY";

  /** The size of the headers that {@link #encode} makes. */
  static final int ENCODED_BYTES = 128;

  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final Pattern PLAIN_TYPE =
      Pattern.compile("[<>|=]?(f[248]|[iu][1248]|b1|[US][1-9]\\d{0,4})");

  /** Reads the header, and leaves {@code in} at the first value. */
  static NpyHeader read(InputStream in, String origin) throws IOException {
    String magic = new String(in.readNBytes(MAGIC.length()), ISO_8859_1);
    if (!MAGIC.startsWith(magic)) {
      throw InputFiles.invalid(origin, "is not an npy file; write it with numpy.save");
    }
    int version = take(in, 2, origin)[0];
    if (version < 1 || version > 3) {
      throw InputFiles.invalid(origin, "has npy version " + version + "; jgem reads 1 to 3");
    }
    int lengthBytes = version == 1 ? 2 : 4;
    long length =
        ByteBuffer.wrap(Arrays.copyOf(take(in, lengthBytes, origin), Long.BYTES))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getLong();
    if (length > MAX_HEADER_BYTES) {
      throw InputFiles.invalid(origin, "claims a header of " + length + " bytes");
    }
    String text = new String(take(in, (int) length, origin), ISO_8859_1);
    return new NpyHeader(parse(text, origin), MAGIC.length() + 2 + lengthBytes + length);
  }

  /** Returns a version 1 header of a fixed size, so that a writer can fill in the shape last. */
  static ByteBuffer encode(String type, List<Long> shape) {
    int length = ENCODED_BYTES - MAGIC.length() - 4;
    String text =
        "{'descr': '"
            + type
            + "', 'fortran_order': False, 'shape': "
            + ArrayType.tuple(shape)
            + ", }";
    return ByteBuffer.allocate(ENCODED_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(MAGIC.getBytes(ISO_8859_1))
        .put(new byte[] {1, 0})
        .putShort((short) length)
        .put((text + " ".repeat(length - text.length() - 1) + "\n").getBytes(ISO_8859_1))
        .flip();
  }

  private static ArrayType parse(String text, String origin) {
    String type = entry(text, "descr", "['\"]?([^'\"]*)", origin);
    boolean fortran = entry(text, "fortran_order", "(True|False)", origin).equals("True");
    ByteOrder order = type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    List<Long> shape = shape(text, origin);
    Matcher plain = PLAIN_TYPE.matcher(type);
    if (!plain.matches()) {
      String name = type.startsWith("[") ? "records" : "values of type '" + type + "'";
      return new ArrayType(
          type.contains("O") ? Kind.PICKLED : Kind.OTHER, name, 1, order, fortran, shape);
    }
    int size = Integer.parseInt(plain.group(1).substring(1));
    return switch (plain.group(1).charAt(0)) {
      case 'f' -> new ArrayType(Kind.FLOAT, "float" + 8 * size, size, order, fortran, shape);
      case 'i' -> new ArrayType(Kind.SIGNED, "int" + 8 * size, size, order, fortran, shape);
      case 'u' -> new ArrayType(Kind.UNSIGNED, "uint" + 8 * size, size, order, fortran, shape);
      case 'b' -> new ArrayType(Kind.UNSIGNED, "bool", 1, order, fortran, shape);
      case 'U' -> new ArrayType(Kind.UNICODE, "strings", 4 * size, order, fortran, shape);
      default -> new ArrayType(Kind.BYTES, "strings", size, order, fortran, shape);
    };
  }

  private static List<Long> shape(String text, String origin) {
    try {
      return Arrays.stream(
              entry(text, "shape", "\\(([\\d\\s,L]*+)\\)", origin).split("[\\s,L]+", -1))
          .filter(size -> !size.isEmpty())
          .map(Long::valueOf)
          .toList();
    } catch (NumberFormatException e) {
      throw InputFiles.invalid(origin, "claims a shape that is too large for any file");
    }
  }

  private static String entry(String text, String key, String value, String origin) {
    Matcher entry = Pattern.compile("['\"]" + key + "['\"]\\s*+:\\s*+" + value).matcher(text);
    if (!entry.find()) {
      throw InputFiles.invalid(origin, "its npy header has no valid '" + key + "'");
    }
    return entry.group(1);
  }

  private static byte[] take(InputStream in, int count, String origin) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw InputFiles.invalid(origin, "is truncated: it ends within the npy header");
    }
    return bytes;
  }
}
