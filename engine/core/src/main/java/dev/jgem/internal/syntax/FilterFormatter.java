package dev.jgem.internal.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.filter.ValueKeys;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats a filter as an expression that {@link FilterParser} can parse. */
public final class FilterFormatter {
  private static final String NOTHING = "id IN ()";

  private FilterFormatter() {}

  public static String of(FilterCondition condition) {
    return switch (condition) {
      case FilterCondition.All(List<FilterCondition> parts) ->
          parts.isEmpty() ? "id NOT IN ()" : join(parts, " AND ");
      case FilterCondition.Any(List<FilterCondition> parts) ->
          parts.isEmpty() ? NOTHING : join(parts, " OR ");
      case FilterCondition.Not(FilterCondition part) -> "NOT " + operand(part);
      case FilterCondition.Numbers _ -> throw new IllegalArgumentException("no filter has numbers");
      case FilterCondition.Ids(List<byte[]> ids) ->
          "id IN " + list(ids.stream().map(id -> new String(id, UTF_8)));
      case FilterCondition.Among(String field, List<byte[]> keys) ->
          name(field) + " IN " + list(keys.stream().map(ValueKeys::value));
      case FilterCondition.Range range ->
          name(range.field()) + " " + bounds(range.from(), range.to());
    };
  }

  private static String join(List<FilterCondition> parts, String word) {
    return parts.stream().map(FilterFormatter::operand).collect(Collectors.joining(word));
  }

  private static String operand(FilterCondition part) {
    return part instanceof FilterCondition.All || part instanceof FilterCondition.Any
        ? "(" + of(part) + ")"
        : of(part);
  }

  /**
   * Recovers a comparison from the range of keys that {@link dev.jgem.Filter} made for it. The
   * first byte of a key is its type, so a range that spans all types means EXISTS, and a range that
   * reaches the start or the end of one type has only one bound.
   */
  private static String bounds(byte[] from, byte[] to) {
    if (to[0] > from[0] + 1) {
      return "EXISTS";
    }
    if (to[0] > from[0]) {
      return (ValueKeys.isAfter(from) ? "> " : ">= ") + bound(from);
    }
    if (from.length == 1) {
      return (ValueKeys.isAfter(to) ? "<= " : "< ") + bound(to);
    }
    return "BETWEEN " + literal(ValueKeys.value(from)) + " AND " + bound(to);
  }

  private static String bound(byte[] key) {
    return literal(
        ValueKeys.value(ValueKeys.isAfter(key) ? Arrays.copyOf(key, key.length - 1) : key));
  }

  private static String list(Stream<?> values) {
    return values.map(FilterFormatter::literal).collect(Collectors.joining(", ", "(", ")"));
  }

  private static String literal(Object value) {
    return value instanceof String text ? "'" + text.replace("'", "''") + "'" : value.toString();
  }

  private static String name(String field) {
    return '"' + field.replace("\"", "\"\"") + '"';
  }
}
