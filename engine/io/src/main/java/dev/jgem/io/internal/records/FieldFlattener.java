package dev.jgem.io.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.internal.items.UsualNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns a record's {@link RawValues values} into fields that a document can have. A nested object
 * gives dotted names, and a list of objects gives a list for each name. The members of an object
 * named {@code metadata} keep their own names, unless the record has such a name already. Null and
 * NaN are missing values.
 */
public final class FieldFlattener {
  private static final int MAX_NAME_BYTES = 255;

  /**
   * How much the values in nested objects and in lists of numbers may add to one document. Without
   * this limit, the pixels of an image would push the document past the limit of its metadata.
   */
  private static final int MAX_NESTED_BYTES = 1 << 18;

  private static final int BYTES_OF_A_NUMBER = 13;

  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final BiConsumer<String, String> onLeftOut;
  private long nestedBytes;

  private FieldFlattener(BiConsumer<String, String> onLeftOut) {
    this.onLeftOut = onLeftOut;
  }

  /**
   * Returns the fields as a new, modifiable map.
   *
   * @param onLeftOut receives the name of each value that is left out, and the reason
   */
  public static Map<String, Object> flatten(
      Map<String, ? extends @Nullable Object> values, BiConsumer<String, String> onLeftOut) {
    FieldFlattener flattener = new FieldFlattener(onLeftOut);
    Map<?, ?> wrapped =
        values.get(UsualNames.METADATA_OBJECT) instanceof Map<?, ?> object ? object : null;
    values.forEach(
        (name, value) -> {
          if (wrapped == null || !name.equals(UsualNames.METADATA_OBJECT)) {
            flattener.add(name, value);
          }
        });
    if (wrapped != null) {
      wrapped.forEach(
          (key, value) -> {
            Object outer = flattener.fields.get(String.valueOf(key));
            if (outer == null) {
              flattener.add(String.valueOf(key), value);
            } else if (!outer.equals(value)) {
              flattener.add(UsualNames.METADATA_OBJECT + "." + key, value);
            }
          });
    }
    return flattener.fields;
  }

  private void add(String name, @Nullable Object value) {
    if (value instanceof Map<?, ?> || value instanceof List<?>) {
      Map<String, Object> found = new LinkedHashMap<>();
      collect(name, value, false, found);
      found.forEach((leaf, leafValue) -> putWithinLimit(leaf, leafValue, !leaf.equals(name)));
    } else {
      Object scalar = scalar(name, value);
      if (scalar != null) {
        put(name, scalar);
      }
    }
  }

  @SuppressWarnings("unchecked") // Every list in found was made here.
  private void collect(
      String name, @Nullable Object value, boolean inList, Map<String, Object> found) {
    if (value instanceof Map<?, ?> object) {
      object.forEach((key, member) -> collect(name + "." + key, member, inList, found));
    } else if (value instanceof List<?> list) {
      if (list.isEmpty()) {
        found.putIfAbsent(name, new ArrayList<>());
      }
      list.forEach(element -> collect(name, element, true, found));
    } else {
      Object scalar = scalar(name, value);
      if (scalar == null) {
        return;
      }
      Object earlier = found.putIfAbsent(name, inList ? new ArrayList<>(List.of(scalar)) : scalar);
      if (earlier instanceof List<?> list) {
        ((List<Object>) list).add(scalar);
      } else if (earlier != null) {
        found.put(name, new ArrayList<>(List.of(earlier, scalar)));
      }
    }
  }

  private @Nullable Object scalar(String name, @Nullable Object value) {
    return switch (value) {
      case null -> null;
      case RawValues.Unusable(String reason) -> leaveOut(name, reason);
      case RawValues.Binary binary -> {
        String text = UsualNames.IDS.has(name) ? binary.asId() : binary.text();
        yield text != null ? text : leaveOut(name, "holds bytes that are no text");
      }
      case Number number when Double.isNaN(number.doubleValue()) -> null;
      case Number number when Double.isInfinite(number.doubleValue()) ->
          leaveOut(name, "is infinite");
      default -> value;
    };
  }

  private void putWithinLimit(String name, Object value, boolean isNested) {
    List<?> elements = value instanceof List<?> list ? list : List.of(value);
    long bytes = 0;
    if (isNested || !elements.stream().allMatch(String.class::isInstance)) {
      bytes = name.length();
      for (Object element : elements) {
        bytes += element instanceof String text ? text.length() : BYTES_OF_A_NUMBER;
      }
    }
    if (nestedBytes + bytes > MAX_NESTED_BYTES) {
      leaveOut(name, "would take a document's nested values past 256 KiB");
    } else {
      nestedBytes += bytes;
      put(name, value);
    }
  }

  private void put(String name, Object value) {
    if (name.isEmpty()
        || (name.length() > MAX_NAME_BYTES / 3 && name.getBytes(UTF_8).length > MAX_NAME_BYTES)) {
      leaveOut(name, "occurs, since a name must have from 1 to " + MAX_NAME_BYTES + " bytes");
    } else if (fields.putIfAbsent(name, value) != null) {
      leaveOut(name, "occurs a second time");
    }
  }

  private @Nullable Object leaveOut(String name, String reason) {
    onLeftOut.accept(name, reason);
    return null;
  }
}
