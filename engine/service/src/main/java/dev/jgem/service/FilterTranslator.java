package dev.jgem.service;

import dev.jgem.Filter;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import dev.langchain4j.store.embedding.filter.logical.And;
import dev.langchain4j.store.embedding.filter.logical.Not;
import dev.langchain4j.store.embedding.filter.logical.Or;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** Turns LangChain4j's filters into an index's. */
final class FilterTranslator {
  private FilterTranslator() {}

  static Filter translate(Object filter) {
    return switch (filter) {
      case IsEqualTo is -> among(is.key(), List.of(is.comparisonValue()));
      case IsNotEqualTo is -> Filter.not(among(is.key(), List.of(is.comparisonValue())));
      case IsIn is -> among(is.key(), is.comparisonValues());
      case IsNotIn is -> Filter.not(among(is.key(), is.comparisonValues()));
      case IsGreaterThan is -> Filter.greaterThan(is.key(), is.comparisonValue());
      case IsGreaterThanOrEqualTo is -> Filter.atLeast(is.key(), is.comparisonValue());
      case IsLessThan is -> Filter.lessThan(is.key(), is.comparisonValue());
      case IsLessThanOrEqualTo is -> Filter.atMost(is.key(), is.comparisonValue());
      case And _ -> Filter.and(operands(filter));
      case Or _ -> Filter.or(operands(filter));
      case Not not -> Filter.not(translate(not.expression()));
      default ->
          throw new UnsupportedOperationException(
              "an index cannot filter by "
                  + filter.getClass().getSimpleName()
                  + "; it compares whole values");
    };
  }

  /** A retriever shows a boolean field as a string, so that string must find the field. */
  private static Filter among(String field, Collection<?> values) {
    List<Object> all = new ArrayList<>(values);
    Stream.of(true, false).filter(truth -> values.contains(truth.toString())).forEach(all::add);
    return Filter.in(field, all);
  }

  /** Flattens a chain of one operator, which a loop may have made deeper than a filter may be. */
  private static Filter[] operands(Object chain) {
    List<Filter> operands = new ArrayList<>();
    Deque<Object> pending = new ArrayDeque<>(List.of(chain));
    while (!pending.isEmpty()) {
      switch (pending.pop()) {
        case And and when chain instanceof And -> {
          pending.push(and.right());
          pending.push(and.left());
        }
        case Or or when chain instanceof Or -> {
          pending.push(or.right());
          pending.push(or.left());
        }
        case Object operand -> operands.add(translate(operand));
      }
    }
    return operands.toArray(Filter[]::new);
  }
}
