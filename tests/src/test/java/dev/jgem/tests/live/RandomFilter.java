package dev.jgem.tests.live;

import dev.jgem.Document;
import dev.jgem.Filter;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A random filter in three equivalent forms: built through the API, written as an expression, and
 * as a plain Java predicate that serves as the oracle.
 */
record RandomFilter(Filter built, String written, Predicate<Document> oracle) {
  private static final List<String> FIELDS =
      List.of("word", "number", "flag", "tags", "mixed up", "never");

  static RandomFilter next(Texts texts, List<String> ids, int depth) {
    int kind = texts.random.nextInt(depth == 0 ? 2 : 5);
    if (kind < 2) {
      return texts.random.nextInt(8) == 0 ? ofIds(texts, ids) : onField(texts);
    }
    RandomFilter a = next(texts, ids, depth - 1);
    RandomFilter b = next(texts, ids, depth - 1);
    return switch (kind) {
      case 2 ->
          new RandomFilter(
              Filter.and(a.built, b.built),
              "(" + a.written + " and " + b.written + ")",
              a.oracle.and(b.oracle));
      case 3 ->
          new RandomFilter(
              Filter.or(a.built, b.built),
              "(" + a.written + " OR " + b.written + ")",
              a.oracle.or(b.oracle));
      default -> new RandomFilter(Filter.not(a.built), "NOT " + a.written, a.oracle.negate());
    };
  }

  private static RandomFilter ofIds(Texts texts, List<String> ids) {
    List<String> some =
        Stream.concat(Stream.of("unknown"), ids.stream().filter(id -> texts.random.nextInt(3) == 0))
            .toList();
    return new RandomFilter(
        Filter.ids(some), "id IN " + literals(some), d -> some.contains(d.id()));
  }

  private static RandomFilter onField(Texts texts) {
    String field = texts.any(FIELDS);
    List<?> values =
        field.equals("flag")
            ? List.of(true, false)
            : field.equals("number") || (field.equals("mixed up") && texts.random.nextBoolean())
                ? Texts.NUMBERS
                : Texts.WORDS;
    Object a = texts.any(values);
    Object b = texts.any(values);
    String name = "\"" + field + "\" ";
    Predicate<Document> isA = has(field, a, order -> order == 0);
    return switch (texts.random.nextInt(9)) {
      case 0 -> new RandomFilter(Filter.equalTo(field, a), name + "= " + literal(a), isA);
      case 1 ->
          new RandomFilter(
              Filter.not(Filter.equalTo(field, a)), name + "!= " + literal(a), isA.negate());
      case 2 ->
          new RandomFilter(
              Filter.atLeast(field, a),
              name + ">=" + literal(a),
              has(field, a, order -> order >= 0));
      case 3 ->
          new RandomFilter(
              Filter.greaterThan(field, a),
              name + "> " + literal(a),
              has(field, a, order -> order > 0));
      case 4 ->
          new RandomFilter(
              Filter.atMost(field, a),
              name + "<= " + literal(a),
              has(field, a, order -> order <= 0));
      case 5 ->
          new RandomFilter(
              Filter.lessThan(field, a),
              name + "<" + literal(a),
              has(field, a, order -> order < 0));
      case 6 ->
          new RandomFilter(
              Filter.in(field, List.of(a, b)),
              name + "IN " + literals(List.of(a, b)),
              isA.or(has(field, b, order -> order == 0)));
      case 7 ->
          new RandomFilter(
              Filter.between(field, a, b),
              name + "BETWEEN " + literal(a) + " AND " + literal(b),
              d -> valuesLike(d, field, a).anyMatch(v -> compare(v, a) >= 0 && compare(v, b) <= 0));
      default ->
          new RandomFilter(
              Filter.exists(field), "EXISTS " + name, d -> d.metadata().containsKey(field));
    };
  }

  private static Predicate<Document> has(String field, Object bound, IntPredicate order) {
    return d -> valuesLike(d, field, bound).anyMatch(value -> order.test(compare(value, bound)));
  }

  private static Stream<?> valuesLike(Document document, String field, Object model) {
    Object value = document.metadata().get(field);
    Stream<?> values = value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
    return values.filter(
        model instanceof Number ? Number.class::isInstance : model.getClass()::isInstance);
  }

  private static int compare(Object a, Object b) {
    return switch (a) {
      case String text ->
          Arrays.compare(text.codePoints().toArray(), ((String) b).codePoints().toArray());
      case Boolean truth -> truth.compareTo((Boolean) b);
      default -> exact(a).compareTo(exact(b));
    };
  }

  private static BigDecimal exact(Object number) {
    return number instanceof Long whole
        ? BigDecimal.valueOf(whole)
        : new BigDecimal((Double) number);
  }

  private static String literal(Object value) {
    return value instanceof String text ? "'" + text.replace("'", "''") + "'" : value.toString();
  }

  private static String literals(List<?> values) {
    return values.stream().map(RandomFilter::literal).collect(Collectors.joining(", ", "(", ")"));
  }
}
