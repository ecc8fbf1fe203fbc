package dev.jgem.io.internal.records;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Judges from the first records of a file which of its columns holds the text. */
final class TextColumnGuess {
  /** A column is the clear choice if its values are this many times as long as any other's. */
  private static final int CLEAR_LEAD = 2;

  /** The mean length from which a column that is not searched deserves a warning. */
  private static final int LONG_TEXT_CHARS = 40;

  /** The mean length of each column of strings, longest first. */
  private final Map<String, Double> lengths = new LinkedHashMap<>();

  private final Set<String> prose = new HashSet<>();

  TextColumnGuess(List<Map<String, Object>> sample) {
    Map<String, Double> totals = new LinkedHashMap<>();
    for (Map<String, Object> fields : sample) {
      fields.forEach(
          (name, value) -> {
            String text = value instanceof String string ? string : joinedSentences(value);
            if (text != null) {
              totals.merge(name, (double) text.length() / sample.size(), Double::sum);
              if (text.chars().anyMatch(c -> c == ' ' || (c > 0x2FF && Character.isLetter(c)))) {
                prose.add(name);
              }
            }
          });
    }
    totals.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .forEach(total -> lengths.put(total.getKey(), total.getValue()));
  }

  /**
   * Returns the columns that could be the text: one if the choice is clear, and none if no column
   * but the title holds words.
   */
  List<String> candidates(@Nullable String title) {
    List<String> strings = lengths.keySet().stream().filter(name -> !name.equals(title)).toList();
    List<String> worded =
        strings.stream()
            .filter(name -> prose.contains(name) && length(name) > length(title))
            .toList();
    List<String> found = worded.isEmpty() && title == null ? strings : worded;
    return found.stream()
        .filter(name -> CLEAR_LEAD * length(name) > length(found.getFirst()))
        .toList();
  }

  /** Returns a column of prose that is longer than all the searched ones together, or null. */
  @Nullable String longerThan(Collection<String> searched) {
    double least = Math.max(LONG_TEXT_CHARS, searched.stream().mapToDouble(this::length).sum());
    return lengths.keySet().stream()
        .filter(name -> prose.contains(name) && !searched.contains(name) && length(name) > least)
        .findFirst()
        .orElse(null);
  }

  /**
   * Returns a list of sentences as one text, or null for any other value, such as a list of tags.
   */
  private static @Nullable String joinedSentences(Object value) {
    if (!(value instanceof List<?> list) || !list.stream().allMatch(String.class::isInstance)) {
      return null;
    }
    String text = list.stream().map(String::valueOf).collect(Collectors.joining(" "));
    return text.length() > LONG_TEXT_CHARS * list.size() || text.endsWith(".") ? text : null;
  }

  private double length(@Nullable String name) {
    return lengths.getOrDefault(name, 0.0);
  }
}
