package dev.jgem.internal.syntax;

import dev.jgem.Filter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Parses a filter expression by recursive descent. NOT binds tighter than AND, and AND tighter than
 * OR.
 */
public final class FilterParser {
  private static final String NAME_QUOTES = "\"`";
  private static final String TEXT_QUOTES = "'\"";

  private final FilterScanner in;
  private int depth;

  private FilterParser(String text) {
    in = new FilterScanner(text);
  }

  public static Filter parse(String text) {
    FilterParser parser = new FilterParser(text);
    Filter filter = parser.disjunction();
    if (!parser.in.atEnd()) {
      throw parser.in.expected("AND, OR or nothing more");
    }
    return filter;
  }

  private Filter disjunction() {
    Filter[] parts = series("OR", this::conjunction);
    return parts.length == 1 ? parts[0] : Filter.or(parts);
  }

  private Filter conjunction() {
    Filter[] parts = series("AND", this::factor);
    return parts.length == 1 ? parts[0] : Filter.and(parts);
  }

  private Filter[] series(String keyword, Supplier<Filter> part) {
    List<Filter> parts = new ArrayList<>();
    do {
      parts.add(part.get());
    } while (in.keyword(keyword));
    return parts.toArray(Filter[]::new);
  }

  private Filter factor() {
    if (depth++ > Filter.MAX_DEPTH) {
      throw in.expected("no more than " + Filter.MAX_DEPTH + " levels of nesting");
    }
    Filter filter;
    if (in.keyword("NOT")) {
      filter = Filter.not(factor());
    } else if (in.keyword("EXISTS")) {
      filter = Filter.exists(in.symbol("(") ? beforeClosingParenthesis(field()) : field());
    } else if (in.symbol("(")) {
      filter = beforeClosingParenthesis(disjunction());
    } else {
      filter = in.keyword("id") || in.keyword("_id") ? ids() : comparison(field());
    }
    depth--;
    return filter;
  }

  private Filter ids() {
    if (takesEquals()) {
      return Filter.ids(List.of(id()));
    }
    if (takesNotEquals()) {
      return Filter.not(Filter.ids(List.of(id())));
    }
    boolean negated = in.keyword("NOT");
    if (!in.keyword("IN")) {
      throw in.expected("=, != or IN after id (a field of that name is \"id\", in double quotes)");
    }
    return negatedIf(negated, Filter.ids(list(this::id)));
  }

  private Filter comparison(String field) {
    if (takesEquals()) {
      return Filter.equalTo(field, value());
    }
    if (takesNotEquals()) {
      return Filter.not(Filter.equalTo(field, value()));
    }
    if (in.symbol("<=")) {
      return Filter.atMost(field, value());
    }
    if (in.symbol(">=")) {
      return Filter.atLeast(field, value());
    }
    if (in.symbol("<")) {
      return Filter.lessThan(field, value());
    }
    if (in.symbol(">")) {
      return Filter.greaterThan(field, value());
    }
    if (in.keyword("IS")) {
      boolean present = in.keyword("NOT");
      require("NULL");
      return negatedIf(!present, Filter.exists(field));
    }
    return negatedIf(in.keyword("NOT"), keywordCondition(field));
  }

  private Filter keywordCondition(String field) {
    if (in.keyword("IN")) {
      return Filter.in(field, list(this::value));
    }
    if (in.keyword("EXISTS")) {
      return Filter.exists(field);
    }
    if (!in.keyword("BETWEEN")) {
      throw in.expected("=, !=, <, <=, >, >=, IN, BETWEEN, IS or EXISTS");
    }
    Object low = value();
    require("AND");
    return Filter.between(field, low, value());
  }

  private boolean takesEquals() {
    return in.symbol("==") || in.symbol("=");
  }

  private boolean takesNotEquals() {
    return in.symbol("!=") || in.symbol("<>");
  }

  private <T> List<T> list(Supplier<T> element) {
    String end = in.symbol("(") ? ")" : in.symbol("[") ? "]" : null;
    if (end == null) {
      throw in.expected("a list in ( )");
    }
    List<T> elements = new ArrayList<>();
    while (!in.symbol(end)) {
      if (!elements.isEmpty() && !in.symbol(",")) {
        throw in.expected(", or " + end);
      }
      elements.add(element.get());
    }
    return elements;
  }

  private String field() {
    String quoted = in.quoted(NAME_QUOTES);
    return required(quoted == null ? in.word() : quoted, "the name of a field");
  }

  /** Parses an id. Ids that were assigned automatically are numbers, so digits need no quotes. */
  private String id() {
    String quoted = in.quoted(TEXT_QUOTES);
    return required(quoted == null ? in.number() : quoted, "an id in 'quotes'");
  }

  private Object value() {
    String text = in.quoted(TEXT_QUOTES);
    if (text != null) {
      return text;
    }
    if (in.keyword("true")) {
      return true;
    }
    if (in.keyword("false")) {
      return false;
    }
    String number = required(in.number(), "text in 'quotes', a number, true or false");
    try {
      return Long.valueOf(number);
    } catch (NumberFormatException notWhole) {
      return Double.valueOf(number);
    }
  }

  private String required(@Nullable String found, String what) {
    if (found == null) {
      throw in.expected(what);
    }
    return found;
  }

  private void require(String keyword) {
    if (!in.keyword(keyword)) {
      throw in.expected(keyword);
    }
  }

  private <T> T beforeClosingParenthesis(T inside) {
    if (!in.symbol(")")) {
      throw in.expected(")");
    }
    return inside;
  }

  private static Filter negatedIf(boolean negated, Filter filter) {
    return negated ? Filter.not(filter) : filter;
  }
}
