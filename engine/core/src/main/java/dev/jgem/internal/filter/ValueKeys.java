package dev.jgem.internal.filter;

import dev.jgem.layout.records.LookupLayout;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Encodes metadata values as keys: byte strings whose unsigned order is the order of the values.
 * The first byte gives the type, so keys of different types never interleave. A whole number has
 * the same key whether it is a long or a double.
 */
public final class ValueKeys {
  private static final byte NUMBER = 1;
  static final byte STRING = 2;
  private static final byte BOOLEAN = 3;

  /** A hash of a whole list, which tells lists from other values and from each other. */
  private static final byte LIST = 4;

  /** The instant of a string that spells a time. */
  static final byte TIME = 5;

  /** The text of a string that spells a time. */
  static final byte TIME_TEXT = 6;

  private static final int NUMBER_BYTES = 11;

  private ValueKeys() {}

  /** Returns the key of a string, long, double or boolean. */
  public static byte[] of(Object value) {
    return switch (value) {
      case Long number -> ofLong(number);
      case Double number -> ofNumber(number, 0);
      case Boolean truth -> new byte[] {BOOLEAN, (byte) (truth ? 1 : 0)};
      default -> {
        byte[] utf8 = ((String) value).getBytes(StandardCharsets.UTF_8);
        yield ByteBuffer.allocate(1 + utf8.length).put(STRING).put(utf8).array();
      }
    };
  }

  /**
   * Returns the keys under which a field's value is indexed. The first one is the same for equal
   * values. A list has a key of its own and those of its elements, and a string that spells a time
   * has {@link TimeKeys two}.
   */
  static List<byte[]> allOf(Object value) {
    if (value instanceof List<?> list) {
      List<byte[]> keys = new ArrayList<>();
      long hash = list.size();
      for (Object element : list) {
        List<byte[]> own = allOf(element);
        keys.addAll(own);
        hash = (hash + LookupLayout.hash(own.getFirst())) * 0x9E3779B97F4A7C15L;
        hash ^= hash >>> 29;
      }
      keys.addFirst(ByteBuffer.allocate(1 + Long.BYTES).put(LIST).putLong(hash).array());
      return keys;
    }
    return value instanceof String text ? TimeKeys.ofStored(text) : List.of(of(value));
  }

  /** Returns a key that equal values share, whether they are numbers, times or whole lists. */
  public static ByteBuffer identity(Object value) {
    return ByteBuffer.wrap(allOf(value).getFirst());
  }

  /** Returns the condition that a field's whole value has one of these {@link #identity} keys. */
  public static FilterCondition wholeValueAmong(String field, Collection<ByteBuffer> identities) {
    Map<Boolean, List<byte[]>> byIsList =
        identities.stream()
            .map(ByteBuffer::array)
            .collect(Collectors.partitioningBy(key -> key[0] == LIST));
    FilterCondition anyList =
        new FilterCondition.Range(field, new byte[] {LIST}, new byte[] {LIST + 1});
    return new FilterCondition.Any(
        List.of(
            new FilterCondition.Among(field, byIsList.getOrDefault(true, List.of())),
            new FilterCondition.All(
                List.of(
                    new FilterCondition.Among(field, byIsList.getOrDefault(false, List.of())),
                    new FilterCondition.Not(anyList)))));
  }

  /** Returns the smallest key that is greater than {@code key}. */
  public static byte[] after(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** Returns whether the key could be a result of {@link #after}. */
  public static boolean isAfter(byte[] key) {
    return switch (key[0]) {
      case NUMBER -> key.length > NUMBER_BYTES;
      case BOOLEAN -> key.length > 2;
      default -> key[key.length - 1] == 0;
    };
  }

  /** Decodes a key. A whole number in the range of a long is returned as a long. */
  public static Object value(byte[] key) {
    return switch (key[0]) {
      case NUMBER -> number(ByteBuffer.wrap(key));
      case BOOLEAN -> Boolean.valueOf(key[1] != 0);
      default -> new String(key, 1, key.length - 1, StandardCharsets.UTF_8);
    };
  }

  private static Number number(ByteBuffer key) {
    long bits = key.getLong(1);
    double nearest = Double.longBitsToDouble(bits ^ ((~bits >> 63) | Long.MIN_VALUE));
    int rest = (short) (key.getShort(9) ^ 0x8000);
    if (rest == 0 && (nearest != Math.rint(nearest) || Math.abs(nearest) >= 0x1p63)) {
      return nearest;
    }
    return (long) nearest + rest + (nearest == 0x1p63 ? 1 : 0);
  }

  /** Returns an inclusive lower bound for all keys of the same type as {@code key}. */
  public static byte[] startOfType(byte[] key) {
    return new byte[] {key[0]};
  }

  /** Returns an exclusive upper bound for all keys of the same type as {@code key}. */
  public static byte[] endOfType(byte[] key) {
    return new byte[] {(byte) (key[0] + 1)};
  }

  /** Names the kind of value that a key or a bound stands for, for messages. */
  public static String describeType(byte[] key) {
    return key[0] == NUMBER ? "a number" : key[0] == BOOLEAN ? "true or false" : "text";
  }

  public static FilterCondition.Range anyValue(String field) {
    return new FilterCondition.Range(field, new byte[] {NUMBER}, new byte[] {TIME + 1});
  }

  /**
   * Encodes a long as the nearest double, followed by the difference between the long and that
   * double. Longs that round to the same double therefore keep their order.
   */
  private static byte[] ofLong(long number) {
    double nearest = (double) number;
    return ofNumber(
        nearest, nearest == 0x1p63 ? number - Long.MAX_VALUE - 1 : number - (long) nearest);
  }

  private static byte[] ofNumber(double nearest, long rest) {
    long bits = Double.doubleToLongBits(nearest + 0.0);
    return ByteBuffer.allocate(NUMBER_BYTES)
        .put(NUMBER)
        .putLong(bits ^ ((bits >> 63) | Long.MIN_VALUE))
        .putShort((short) (rest ^ 0x8000))
        .array();
  }
}
