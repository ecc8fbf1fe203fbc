package dev.jgem.internal.store;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.layout.records.MetadataLayout;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes fields in the format of {@link MetadataLayout}. A value is a string, a long,
 * a double, a boolean or a list of those.
 */
public final class MetadataCodec {
  private MetadataCodec() {}

  public static byte[] encode(Map<String, Object> fields) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    fields.forEach(
        (name, value) -> {
          byte[] utf8 = name.getBytes(UTF_8);
          out.write(utf8.length);
          out.writeBytes(utf8);
          putValue(out, value);
        });
    return out.toByteArray();
  }

  private static void putValue(ByteArrayOutputStream out, Object value) {
    switch (value) {
      case String text -> putField(out, MetadataLayout.STRING, text.getBytes(UTF_8));
      case Long number -> putField(out, MetadataLayout.INTEGER, bytes(number, 8));
      case Double number ->
          putField(out, MetadataLayout.REAL, bytes(Double.doubleToLongBits(number), 8));
      case Boolean truth -> putField(out, MetadataLayout.BOOLEAN, bytes(truth ? 1 : 0, 1));
      case List<?> list when list.stream().allMatch(String.class::isInstance) ->
          putField(out, MetadataLayout.STRINGS, strings(list));
      default -> {
        ByteArrayOutputStream elements = new ByteArrayOutputStream();
        ((List<?>) value).forEach(element -> putValue(elements, element));
        putField(out, MetadataLayout.LIST, elements.toByteArray());
      }
    }
  }

  private static byte[] strings(List<?> list) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    list.forEach(text -> putSized(out, ((String) text).getBytes(UTF_8)));
    return out.toByteArray();
  }

  private static void putField(ByteArrayOutputStream out, byte type, byte[] value) {
    out.write(type);
    putSized(out, value);
  }

  private static void putSized(ByteArrayOutputStream out, byte[] value) {
    out.writeBytes(bytes(value.length, 4));
    out.writeBytes(value);
  }

  private static byte[] bytes(long value, int count) {
    byte[] bytes = new byte[count];
    for (int i = 0; i < count; i++) {
      bytes[i] = (byte) (value >> (8 * i));
    }
    return bytes;
  }

  /**
   * Decodes all fields. If a name occurs more than once, its last value counts.
   *
   * @throws IndexOutOfBoundsException if the bytes are malformed
   */
  public static Map<String, Object> decode(MemorySegment fields) {
    Map<String, Object> values = new LinkedHashMap<>();
    lastPositions(fields).forEach((name, at) -> values.put(name, value(fields, at)));
    return Collections.unmodifiableMap(values);
  }

  /** Returns the size of the fields that a later field of the same name supersedes. */
  public static long supersededBytes(MemorySegment fields) {
    return fields.byteSize()
        - lastPositions(fields).values().stream().mapToLong(at -> end(fields, at) - at).sum();
  }

  private static Map<String, Long> lastPositions(MemorySegment fields) {
    Map<String, Long> positions = new LinkedHashMap<>();
    for (long at = 0; at < fields.byteSize(); at = end(fields, at)) {
      positions.put(text(name(fields, at)), at);
    }
    return positions;
  }

  /** Returns the last value of the field with the given UTF-8 name, or null if there is none. */
  public static @Nullable Object findLast(MemorySegment fields, MemorySegment name) {
    long last = -1;
    for (long at = 0; at < fields.byteSize(); at = end(fields, at)) {
      last = name(fields, at).mismatch(name) == -1 ? at : last;
    }
    return last < 0 ? null : value(fields, last);
  }

  /** Returns the value of the field with the given UTF-8 name, or null if there is none. */
  public static @Nullable Object find(MemorySegment fields, MemorySegment name) {
    for (long at = 0; at < fields.byteSize(); at = end(fields, at)) {
      if (name(fields, at).mismatch(name) == -1) {
        return value(fields, at);
      }
    }
    return null;
  }

  private static MemorySegment name(MemorySegment fields, long at) {
    return fields.asSlice(at + 1, typeAt(fields, at) - at - 1);
  }

  private static long typeAt(MemorySegment fields, long at) {
    return at + 1 + (fields.get(I8, at) & 0xFF);
  }

  private static long end(MemorySegment fields, long at) {
    return typeAt(fields, at) + 5 + sized(fields, typeAt(fields, at) + 1).byteSize();
  }

  private static MemorySegment sized(MemorySegment bytes, long at) {
    return bytes.asSlice(at + 4, bytes.get(I32, at));
  }

  private static Object value(MemorySegment fields, long at) {
    byte type = fields.get(I8, typeAt(fields, at));
    MemorySegment value = sized(fields, typeAt(fields, at) + 1);
    return switch (type) {
      case MetadataLayout.STRINGS -> stringList(value);
      case MetadataLayout.LIST -> scalarList(value);
      default -> scalar(type, value);
    };
  }

  private static Object scalar(byte type, MemorySegment value) {
    return switch (type) {
      case MetadataLayout.STRING -> text(value);
      case MetadataLayout.INTEGER -> Long.valueOf(value.get(I64, 0));
      case MetadataLayout.REAL -> Double.valueOf(Double.longBitsToDouble(value.get(I64, 0)));
      case MetadataLayout.BOOLEAN -> Boolean.valueOf(value.get(I8, 0) != 0);
      default -> throw new IndexOutOfBoundsException("no such type of metadata");
    };
  }

  private static List<Object> scalarList(MemorySegment value) {
    List<Object> elements = new ArrayList<>();
    for (long at = 0; at < value.byteSize(); at += 5 + sized(value, at + 1).byteSize()) {
      elements.add(scalar(value.get(I8, at), sized(value, at + 1)));
    }
    return List.copyOf(elements);
  }

  private static List<String> stringList(MemorySegment value) {
    List<String> strings = new ArrayList<>();
    for (long at = 0; at < value.byteSize(); at += 4 + sized(value, at).byteSize()) {
      strings.add(text(sized(value, at)));
    }
    return List.copyOf(strings);
  }

  private static String text(MemorySegment utf8) {
    return new String(utf8.toArray(I8), UTF_8);
  }
}
