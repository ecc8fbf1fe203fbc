package dev.jgem.io.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.AbstractList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The values that a format's reader may put into a record, besides null, strings, longs, floats,
 * doubles, booleans, and lists and maps of any of these.
 */
public final class RawValues {
  public static final Unusable OTHER_TYPE = new Unusable("has a type that no field can hold");

  private RawValues() {}

  /**
   * A value that no field can hold.
   *
   * @param reason the words that follow "it" in a warning
   */
  public record Unusable(String reason) {}

  /** Bytes without a declared meaning, which are often text. */
  public record Binary(ByteBuffer bytes) {
    /** Returns the bytes as text, or null unless they are UTF-8 without control characters. */
    @Nullable String text() {
      try {
        String text = UTF_8.newDecoder().decode(bytes.duplicate()).toString();
        return text.chars().anyMatch(c -> c < ' ' && !Character.isWhitespace(c)) ? null : text;
      } catch (CharacterCodingException notText) {
        return null;
      }
    }

    /** Returns the bytes as text if they are text, and otherwise as hexadecimal digits. */
    String asId() {
      String text = text();
      if (text != null) {
        return text;
      }
      byte[] copy = new byte[bytes.remaining()];
      bytes.duplicate().get(copy);
      return HexFormat.of().formatHex(copy);
    }
  }

  /** A list of floats that are not boxed, because it may hold all the vectors of an item. */
  public static final class Floats extends AbstractList<Float> implements RandomAccess {
    final float[] values;

    public Floats(float[] values) {
      this.values = values;
    }

    @Override
    public Float get(int index) {
      return values[index];
    }

    @Override
    public int size() {
      return values.length;
    }
  }

  /** Returns a whole number as a long or, if it is too large for one, as text. */
  public static Object whole(BigInteger number) {
    return number.bitLength() < Long.SIZE ? Long.valueOf(number.longValue()) : number.toString();
  }

  /** Returns the usual text of a UUID whose 16 bytes are in big-endian order. */
  public static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  /** Returns a map whose entries are given as lists of a key and a value. */
  public static Map<String, @Nullable Object> map(List<?> entries) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    for (Object entry : entries) {
      if (entry instanceof List<?> pair) {
        map.put(
            pair.getFirst() instanceof Binary key ? key.asId() : String.valueOf(pair.getFirst()),
            pair.getLast());
      }
    }
    return map;
  }

  public static Object unsigned(long bits) {
    return bits < 0 ? Long.toUnsignedString(bits) : Long.valueOf(bits);
  }

  /**
   * Returns a decimal as a double. A whole one that a double may not hold exactly, such as a long
   * id, is returned as a {@link #whole} number, and so is one of a type without a fraction.
   */
  public static Object decimal(BigInteger unscaled, int scale) {
    if (Math.abs(scale) > 1000) {
      return new Unusable("is a decimal with the scale " + scale);
    }
    BigDecimal number = new BigDecimal(unscaled, scale);
    boolean isLarge = Math.abs(number.doubleValue()) >= 0x1p53;
    return scale <= 0 || (isLarge && number.stripTrailingZeros().scale() <= 0)
        ? whole(number.toBigInteger())
        : Double.valueOf(number.doubleValue());
  }
}
