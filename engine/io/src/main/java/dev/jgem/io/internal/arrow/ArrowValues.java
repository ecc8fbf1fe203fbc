package dev.jgem.io.internal.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.internal.TimeFields;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.records.RawValues;
import java.lang.foreign.ValueLayout;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.arrow.flatbuf.Type;
import org.jspecify.annotations.Nullable;

/** Converts the values of Arrow arrays to {@link RawValues}, and holds a file's dictionaries. */
final class ArrowValues {
  private static final List<ChronoUnit> UNITS =
      List.of(ChronoUnit.SECONDS, ChronoUnit.MILLIS, ChronoUnit.MICROS, ChronoUnit.NANOS);

  /** The most values in one row of a column. Arrays without buffers could claim any number. */
  private static final int MAX_VALUES = 1 << 20;

  private static final int MAX_DICTIONARY_ENTRIES = 1 << 24;

  private final Map<Long, List<@Nullable Object>> dictionaries = new HashMap<>();
  private long budget;

  /** Copies a dictionary's values, which replace the earlier ones unless they are a delta. */
  void define(long id, ArrowArray values, boolean isDelta) {
    List<@Nullable Object> entries =
        isDelta ? dictionaries.getOrDefault(id, new ArrayList<>()) : new ArrayList<>();
    if (values.length > MAX_DICTIONARY_ENTRIES - entries.size()) {
      throw new IllegalArgumentException(
          "a dictionary has more than " + MAX_DICTIONARY_ENTRIES + " entries");
    }
    for (long at = 0; at < values.length; at++) {
      entries.add(row(values, at));
    }
    dictionaries.put(id, entries);
  }

  @Nullable Object row(ArrowArray column, long at) {
    budget = MAX_VALUES;
    return value(column, at);
  }

  private @Nullable Object value(ArrowArray array, long at) {
    ArrowField field = array.field;
    if (array.isNull(at)) {
      return null;
    }
    if (field.dictionary() != null) {
      return dictionaries
          .getOrDefault(field.dictionary(), List.of())
          .get(Math.toIntExact(array.integer(at)));
    }
    return switch (field.type()) {
      case Type.Bool -> Boolean.valueOf(array.bool(at));
      case Type.Int ->
          field.detail() == 0
              ? RawValues.unsigned(array.integer(at))
              : Long.valueOf(array.integer(at));
      case Type.FloatingPoint -> real(array, at);
      case Type.Utf8, Type.LargeUtf8, Type.Utf8View -> {
        String text = new String(bytes(array, at), UTF_8);
        yield field.extension().equals("arrow.json") ? JsonValues.parse(text) : text;
      }
      case Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary -> {
        ByteBuffer bytes = ByteBuffer.wrap(bytes(array, at));
        yield field.extension().equals("arrow.uuid")
            ? RawValues.uuid(bytes)
            : new RawValues.Binary(bytes);
      }
      case Type.Decimal -> RawValues.decimal(littleEndian(bytes(array, at)), field.detail());
      case Type.Date ->
          LocalDate.ofEpochDay(
                  Math.floorDiv(array.integer(at), field.width() == 4 ? 1 : 86_400_000))
              .toString();
      case Type.Time -> TimeFields.timeOfDay(array.integer(at), UNITS.get(field.detail()));
      case Type.Timestamp ->
          TimeFields.text(Instant.EPOCH.plus(array.integer(at), UNITS.get(field.detail())));
      case Type.Struct_ -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        array.children.forEach(child -> members.put(child.field.name(), value(child, at)));
        yield members;
      }
      case Type.List, Type.LargeList, Type.FixedSizeList, Type.Map -> list(array, at);
      default -> RawValues.OTHER_TYPE;
    };
  }

  private static Object real(ArrowArray array, long at) {
    if (array.field.width() == Double.BYTES) {
      return array.number(at);
    }
    return (float) array.number(at);
  }

  private Object list(ArrowArray array, long at) {
    ArrowArray elements = array.children.getFirst();
    long from = array.start(at);
    long to = array.start(at + 1);
    Objects.checkFromToIndex(from, to, elements.length);
    ArrowField element = elements.field;
    if (element.type() == Type.FloatingPoint
        && element.width() < Double.BYTES
        && !elements.hasNull(from, to)) {
      return new RawValues.Floats(elements.floats(from, to));
    }
    if (to - from > budget) {
      return new RawValues.Unusable("has more than " + MAX_VALUES + " values");
    }
    budget -= to - from;
    boolean isMap = array.field.type() == Type.Map;
    List<@Nullable Object> values = new ArrayList<>();
    for (long i = from; i < to; i++) {
      values.add(
          isMap
              ? Arrays.asList(
                  value(elements.children.get(0), i), value(elements.children.get(1), i))
              : value(elements, i));
    }
    return isMap ? RawValues.map(values) : values;
  }

  private static byte[] bytes(ArrowArray array, long at) {
    return array.bytes(at).toArray(ValueLayout.JAVA_BYTE);
  }

  private static BigInteger littleEndian(byte[] bytes) {
    byte[] reversed = new byte[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      reversed[i] = bytes[bytes.length - 1 - i];
    }
    return new BigInteger(reversed);
  }
}
