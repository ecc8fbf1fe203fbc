package dev.jgem.internal.validation;

import dev.jgem.InvalidInputException;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.layout.records.MetadataLayout;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Validates the names and values of fields in documents, filters and index properties. Every method
 * throws {@link InvalidInputException} for input that cannot be stored.
 */
public final class MetadataValidator {
  /** The prefix of the property names that are reserved for the engine. */
  public static final String RESERVED_PREFIX = "jgem.";

  private MetadataValidator() {}

  /**
   * Returns an unmodifiable copy of metadata, with values in their stored types, no nulls, and the
   * entries of nested maps under dotted names.
   */
  public static Map<String, Object> copy(String id, Map<String, ?> metadata) {
    if (metadata.isEmpty()) {
      return Map.of();
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    try {
      flatten("", metadata, fields);
    } catch (InvalidInputException e) {
      throw InputErrors.refusal(id, String.valueOf(e.getMessage()));
    }
    return Collections.unmodifiableMap(fields);
  }

  /** The limit on a name's length also ends the recursion for a map that contains itself. */
  private static void flatten(String prefix, Map<?, ?> values, Map<String, Object> fields) {
    values.forEach(
        (key, value) -> {
          if (value == null) {
            return;
          }
          String name = name(prefix + name(key == null ? null : key.toString()));
          if (value instanceof Map<?, ?> nested) {
            flatten(name + ".", nested, fields);
          } else if (fields.put(name, scalarOrList(name, value)) != null) {
            throw refusal(name, "is given twice");
          }
        });
  }

  private static Object scalarOrList(String name, Object value) {
    return value instanceof Collection<?> list
        ? list.stream().map(element -> scalar(name, element)).toList()
        : scalar(name, value);
  }

  /**
   * Returns a document's fields after an update. A change replaces the field of its name, and a
   * nested map changes the fields with its dotted names. Null removes a field, and those below it.
   */
  public static Map<String, Object> updated(
      String id, Map<String, Object> fields, Map<String, ? extends @Nullable Object> changes) {
    Map<String, Object> additions = copy(id, changes);
    Map<String, Object> result = new LinkedHashMap<>(fields);
    removeNulls("", changes, result);
    result.putAll(additions);
    return result;
  }

  private static void removeNulls(
      String prefix, Map<?, ? extends @Nullable Object> changes, Map<String, Object> fields) {
    changes.forEach(
        (key, value) -> {
          String name = prefix + key;
          if (value == null) {
            fields.keySet().removeIf(field -> field.equals(name) || field.startsWith(name + "."));
          } else if (value instanceof Map<?, ?> nested) {
            removeNulls(name + ".", nested, fields);
          }
        });
  }

  /** Encodes a document's metadata in its stored form. */
  public static MemorySegment encode(String id, Map<String, Object> fields) {
    byte[] bytes = MetadataCodec.encode(fields);
    if (bytes.length > MetadataLayout.MAX_BYTES) {
      throw InputErrors.refusal(
          id,
          "its metadata takes "
              + bytes.length
              + " bytes; the limit is "
              + MetadataLayout.MAX_BYTES);
    }
    return MemorySegment.ofArray(bytes);
  }

  /** Encodes a user's index property in its stored form. The name must not be reserved. */
  public static MemorySegment property(String name, String value) {
    if (name(name).startsWith(RESERVED_PREFIX)) {
      throw refusal(name, "starts with " + RESERVED_PREFIX + ", which is kept for jgem's own");
    }
    return ownProperty(name, value);
  }

  /** Encodes an index property whose name may have the reserved prefix. */
  public static MemorySegment ownProperty(String name, String value) {
    byte[] bytes = MetadataCodec.encode(Map.of(name(name), text(name, value)));
    if (bytes.length > MetadataLayout.MAX_BYTES) {
      throw refusal(name, "takes more than " + MetadataLayout.MAX_BYTES + " bytes");
    }
    return MemorySegment.ofArray(bytes);
  }

  /** Validates the name of a field, and returns it. */
  public static String name(@Nullable String name) {
    if (name == null || name.isEmpty()) {
      throw new InvalidInputException("a field has no name");
    }
    if (text(name, name).getBytes(StandardCharsets.UTF_8).length > MetadataLayout.MAX_NAME_BYTES) {
      throw refusal(name, "has a name of more than " + MetadataLayout.MAX_NAME_BYTES + " bytes");
    }
    return name;
  }

  /** Validates a single value, and converts it to a String, a Long, a Double or a Boolean. */
  public static Object scalar(String name, @Nullable Object value) {
    if (value == null) {
      throw refusal(name, "has a value that is null");
    }
    return switch (value) {
      case CharSequence text -> text(name, text.toString());
      case Boolean _, Long _ -> value;
      case Integer _, Short _, Byte _ -> Long.valueOf(((Number) value).longValue());
      // Convert through the decimal digits, so that 0.1f becomes 0.1 and not 0.10000000149.
      case Float number -> finite(name, Double.parseDouble(number.toString()));
      case Double number -> finite(name, number);
      case Instant _, LocalDate _, LocalDateTime _, OffsetDateTime _, ZonedDateTime _, UUID _ ->
          value.toString();
      case Enum<?> constant -> constant.name();

      default ->
          throw refusal(
              name,
              "has a "
                  + value.getClass().getSimpleName()
                  + ", and not a string, a number, a boolean, a time, a UUID or an enum");
    };
  }

  private static Double finite(String name, double number) {
    if (!Double.isFinite(number)) {
      throw refusal(name, "has the number " + number + ", which is not finite");
    }
    return number;
  }

  private static String text(String name, String text) {
    if (!DocumentIds.isWellFormed(text)) {
      throw refusal(name, "has half of a surrogate pair, which UTF-8 cannot hold");
    }
    return text;
  }

  private static InvalidInputException refusal(String name, String problem) {
    return new InvalidInputException("the field " + InputErrors.quote(name) + " " + problem);
  }
}
