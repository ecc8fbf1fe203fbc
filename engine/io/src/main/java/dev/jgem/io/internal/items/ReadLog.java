package dev.jgem.io.internal.items;

import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Collects what the readers of one input took from it and what they left out, and passes their
 * warnings on. Its memory is bounded, apart from the list of files. Not thread-safe.
 */
public final class ReadLog {
  /** The parts of an item, in the order in which a summary names them. */
  public enum Part {
    IDS,
    TITLE,
    TEXT,
    VECTORS,
    LENGTHS,
    MASK
  }

  private static final int MAX_NAMES = 1000;
  private static final int MAX_FIELD_WARNINGS = 10;

  /** Whether the ids are a column that only numbers the rows, as pandas' index does. */
  public boolean idsAreRowNumbers;

  private final Consumer<String> onWarning;
  private final Set<String> warnings = new HashSet<>();
  private final Map<Part, Set<String>> sources = new EnumMap<>(Part.class);
  private final Set<String> fields = new LinkedHashSet<>();
  private final Set<String> leftOutFields = new LinkedHashSet<>();
  private final Map<String, Long> leftOutCounts = new LinkedHashMap<>();
  private final Set<String> files = new LinkedHashSet<>();

  public ReadLog(Consumer<String> onWarning) {
    this.onWarning = onWarning;
  }

  ReadLog emptyCopy() {
    return new ReadLog(onWarning);
  }

  /** Passes a warning on, unless it was given before. A file may be read more than once. */
  public void warn(String message) {
    if (warnings.size() < MAX_NAMES ? warnings.add(message) : !warnings.contains(message)) {
      onWarning.accept(message);
    }
  }

  /** Records where a part of the items comes from, in words that follow "from". */
  public void took(Part part, String source) {
    addBounded(sources.computeIfAbsent(part, _ -> new LinkedHashSet<>()), source);
  }

  /** Records the name of the array, column or field that a part of the items comes from. */
  public void tookNamed(Part part, String name) {
    took(part, '"' + name + '"');
  }

  public void tookFields(Collection<String> names) {
    names.forEach(name -> addBounded(fields, name));
  }

  /** Records a file whose passages are all in the input, by the path that their ids start with. */
  public void tookFile(String path) {
    files.add(path);
  }

  /** Records that a field's value was left out, and warns the first time for each field. */
  public void leftOutField(String origin, String name, String reason) {
    if (addBounded(leftOutFields, name) && leftOutFields.size() <= MAX_FIELD_WARNINGS) {
      warn(
          "%s: left out the field \"%s\", here and wherever it %s".formatted(origin, name, reason));
    }
  }

  /** Counts things other than fields that were left out, under a phrase such as "hidden files". */
  public void leftOut(String what, long count) {
    if (count > 0) {
      leftOutCounts.merge(what, count, Long::sum);
    }
  }

  private static boolean addBounded(Set<String> names, String name) {
    return names.size() < MAX_NAMES && names.add(name);
  }

  public List<String> files() {
    return List.copyOf(files);
  }

  /** Describes what was taken, on two lines, and what was left out, if anything, on a third. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>();
    lines.add(
        sources.entrySet().stream()
            .map(
                part ->
                    part.getKey().name().toLowerCase(Locale.ROOT)
                        + " from "
                        + firstFew(part.getValue()))
            .collect(Collectors.joining("; ", "took ", "")));
    lines.add("fields: " + UsualNames.listed(fields));
    List<String> leftOut = new ArrayList<>();
    leftOutCounts.forEach((what, count) -> leftOut.add(what + " (" + count + ")"));
    if (!leftOutFields.isEmpty()) {
      leftOut.add("values of " + UsualNames.listed(leftOutFields));
    }
    if (!leftOut.isEmpty()) {
      lines.add("left out: " + String.join("; ", leftOut));
    }
    return lines;
  }

  private static String firstFew(Set<String> sources) {
    return sources.stream().limit(3).collect(Collectors.joining(" or "))
        + (sources.size() > 3 ? "..." : "");
  }
}
