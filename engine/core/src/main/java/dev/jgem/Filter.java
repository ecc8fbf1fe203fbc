package dev.jgem;

import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.filter.ValueKeys;
import dev.jgem.internal.syntax.FilterFormatter;
import dev.jgem.internal.syntax.FilterParser;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A condition on metadata or ids that limits a search to the documents that meet it. Immutable.
 *
 * <p>A value is a string, a number or a boolean, or is converted to one as a {@link Document}'s is.
 * It matches only values of the same kind. Numbers compare by their exact value, and strings by
 * code point. Strings that spell times, such as {@code 2024-07-01} and {@code
 * 2024-07-01T12:00+02:00}, compare with each other as instants, in UTC if they name no zone. A
 * field that holds a list meets a condition if any of its elements does. A document that lacks a
 * field meets no condition on that field, and therefore meets the condition's {@link #not
 * negation}.
 *
 * <p>The factory methods throw {@link InvalidInputException} for a field name or a value that no
 * document could have, and for nesting deeper than {@link #MAX_DEPTH}.
 */
public final class Filter {
  /** The maximum depth to which {@link #and}, {@link #or} and {@link #not} may be nested. */
  public static final int MAX_DEPTH = 64;

  final FilterCondition condition;
  private final int depth;

  private Filter(FilterCondition condition, int depth) {
    if (depth > MAX_DEPTH) {
      throw new InvalidInputException("the filter is nested more than " + MAX_DEPTH + " deep");
    }
    this.condition = condition;
    this.depth = depth;
  }

  /**
   * Parses an expression such as {@code lang = 'en' AND (year >= 2020 OR tags IN ('new', 'top'))}.
   *
   * @throws InvalidInputException if the expression is invalid. For a syntax error, the message
   *     gives its position.
   */
  public static Filter parse(String expression) {
    return FilterParser.parse(expression);
  }

  /** Keeps the documents whose field has this value. */
  public static Filter equalTo(String field, Object value) {
    return new Filter(
        new FilterCondition.Among(MetadataValidator.name(field), List.of(key(field, value))), 0);
  }

  /** Keeps the documents whose field has one of these values. */
  public static Filter in(String field, Collection<?> values) {
    return new Filter(
        new FilterCondition.Among(
            MetadataValidator.name(field),
            values.stream().map(value -> key(field, value)).toList()),
        0);
  }

  /** Keeps the documents whose field is at or above a value. */
  public static Filter atLeast(String field, Object value) {
    byte[] key = key(field, value);
    return range(field, key, ValueKeys.endOfType(key));
  }

  /** Keeps the documents whose field is above a value. */
  public static Filter greaterThan(String field, Object value) {
    byte[] key = key(field, value);
    return range(field, ValueKeys.after(key), ValueKeys.endOfType(key));
  }

  /** Keeps the documents whose field is at or below a value. */
  public static Filter atMost(String field, Object value) {
    byte[] key = key(field, value);
    return range(field, ValueKeys.startOfType(key), ValueKeys.after(key));
  }

  /** Keeps the documents whose field is below a value. */
  public static Filter lessThan(String field, Object value) {
    byte[] key = key(field, value);
    return range(field, ValueKeys.startOfType(key), key);
  }

  /**
   * Keeps the documents whose field is between two values, both included.
   *
   * @throws InvalidInputException if the two values are of different kinds
   */
  public static Filter between(String field, Object low, Object high) {
    byte[] from = key(field, low);
    byte[] to = key(field, high);
    if (from[0] != to[0]) {
      throw new InvalidInputException(
          "the bounds of the field " + InputErrors.quote(field) + " are of different kinds");
    }
    return range(field, from, ValueKeys.after(to));
  }

  /** Keeps the documents that have a field, even if its value is an empty list. */
  public static Filter exists(String field) {
    return new Filter(ValueKeys.anyValue(MetadataValidator.name(field)), 0);
  }

  /** Keeps the documents that have one of these ids. */
  public static Filter ids(Collection<String> ids) {
    return new Filter(
        new FilterCondition.Ids(
            ids.stream().sorted().distinct().map(DocumentIds::lookupKey).toList()),
        0);
  }

  /** Keeps the documents that match all of the filters. With no filters, keeps every document. */
  public static Filter and(Filter... filters) {
    return join(filters, true);
  }

  /** Keeps the documents that match at least one of the filters. With no filters, keeps none. */
  public static Filter or(Filter... filters) {
    return join(filters, false);
  }

  /** Keeps the documents that do not match a filter. */
  public static Filter not(Filter filter) {
    return new Filter(new FilterCondition.Not(filter.condition), filter.depth + 1);
  }

  /** Returns an expression from which {@link #parse} makes the same filter. */
  @Override
  public String toString() {
    return FilterFormatter.of(condition);
  }

  /**
   * Returns whether another filter has the same conditions in the same order. Filters that are
   * written differently may keep the same documents and yet not be equal.
   */
  @Override
  @SuppressWarnings("exports") // Users need not have JSpecify to compile against this.
  public boolean equals(@Nullable Object other) {
    return other instanceof Filter filter && toString().equals(filter.toString());
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  /**
   * Combines filters with AND if {@code all} is true, and otherwise with OR. Operands that use the
   * same operator are flattened, so that a chain built in a loop does not exceed the depth limit.
   */
  private static Filter join(Filter[] filters, boolean all) {
    List<FilterCondition> parts = new ArrayList<>();
    int depth = 0;
    for (Filter filter : filters) {
      List<FilterCondition> inner =
          switch (filter.condition) {
            case FilterCondition.All same when all -> same.parts();
            case FilterCondition.Any same when !all -> same.parts();
            default -> null;
          };
      parts.addAll(Objects.requireNonNullElse(inner, List.of(filter.condition)));
      depth = Math.max(depth, filter.depth + (inner == null ? 1 : 0));
    }
    return new Filter(all ? new FilterCondition.All(parts) : new FilterCondition.Any(parts), depth);
  }

  private static Filter range(String field, byte[] from, byte[] to) {
    return new Filter(new FilterCondition.Range(field, from, to), 0);
  }

  private static byte[] key(String field, Object value) {
    return ValueKeys.of(MetadataValidator.scalar(MetadataValidator.name(field), value));
  }
}
