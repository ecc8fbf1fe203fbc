package dev.jgem.io.internal.records;

import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that hold the ids, the text and the title of a file's records, as the options, the
 * usual names and the first records settle them. Names match in any case.
 */
final class ColumnRoles {
  private static final List<String> BODY_NAMES =
      Stream.concat(UsualNames.BODY.stream(), UsualNames.OTHER_BODY.stream()).toList();

  private final String origin;
  private final ItemKind kind;
  private final Set<String> columns = new LinkedHashSet<>();
  private final boolean hasNoIds;
  private final @Nullable String chosenId;
  private final @Nullable String chosenTitle;
  private final boolean hasNoTitle;

  /** The columns that were named as the text or guessed to be it. */
  private List<String> chosenText;

  ColumnRoles(
      String origin,
      ItemKind kind,
      ColumnChoice choice,
      RecordSource source,
      List<Map<String, Object>> sample) {
    this.origin = origin;
    this.kind = kind;
    columns.addAll(source.columns());
    sample.forEach(fields -> columns.addAll(fields.keySet()));
    hasNoIds = isNone(choice.id());
    hasNoTitle = isNone(choice.title());
    chosenTitle = hasNoTitle || choice.title() == null ? null : existing(choice.title(), "--title");
    chosenText = choice.text().stream().map(name -> existing(name, "--text")).toList();
    if (choice.id() != null) {
      chosenId = hasNoIds ? null : existing(choice.id(), "--id");
    } else if (source.columns().isEmpty()) {
      chosenId = null;
    } else {
      String usual =
          usualId(
              columns.stream()
                  .filter(
                      name -> sample.stream().noneMatch(fields -> fields.get(name) instanceof List))
                  .toList());
      chosenId = usual != null ? usual : source.otherIdColumn(sample);
    }
  }

  private boolean isNone(@Nullable String name) {
    return ReadSettings.NONE.equals(name) && !columns.contains(name);
  }

  private String existing(String name, String option) {
    String found = find(columns, name);
    if (found == null && !columns.isEmpty()) {
      throw InputFiles.invalid(
          origin, "has no \"%s\" that %s could mean; it has %s".formatted(name, option, listed()));
    }
    return Objects.requireNonNullElse(found, name);
  }

  private static @Nullable String find(Collection<String> names, String name) {
    return names.contains(name)
        ? name
        : names.stream().filter(name::equalsIgnoreCase).findFirst().orElse(null);
  }

  String listed() {
    return UsualNames.listed(columns);
  }

  /**
   * Returns whether the user or the file's columns say where the ids are, or that there are none.
   */
  boolean isIdSettled() {
    return hasNoIds || chosenId != null;
  }

  /** Returns the name of the id among a record's outermost names, or null. */
  @Nullable String id(Collection<String> names) {
    return isIdSettled() ? chosenId : usualId(names);
  }

  private @Nullable String usualId(Collection<String> names) {
    return names.contains("_id")
        ? "_id"
        : names.contains("id") && kind == ItemKind.DOCUMENT
            ? "id"
            : UsualNames.IDS.choose(names, kind, null, origin);
  }

  @Nullable String title(Collection<String> names) {
    if (hasNoTitle || chosenTitle != null) {
      return chosenTitle;
    }
    String usual = find(names, Text.TITLE);
    return usual != null && chosenText.contains(usual) ? null : usual;
  }

  boolean isTextChosen() {
    return !chosenText.isEmpty();
  }

  /** Returns whether any column is the text or the title, even if a record has no value in it. */
  boolean hasTextColumn() {
    return isTextChosen() || title(columns) != null || hasUsualTextColumn();
  }

  private boolean hasUsualTextColumn() {
    return BODY_NAMES.stream().anyMatch(name -> find(columns, name) != null);
  }

  /** Returns the names of a record's fields that make up its text. */
  List<String> text(Map<String, Object> fields) {
    if (isTextChosen()) {
      return chosenText;
    }
    String firstList = null;
    for (String usual : BODY_NAMES) {
      String name = find(fields.keySet(), usual);
      Object value = name == null || name.equals(chosenTitle) ? null : fields.get(name);
      if (name != null && value instanceof String text && !text.isBlank()) {
        return List.of(name);
      }
      if (firstList == null
          && value instanceof List<?> list
          && list.stream().anyMatch(String.class::isInstance)) {
        firstList = name;
      }
    }
    return firstList == null ? List.of() : List.of(firstList);
  }

  /**
   * Guesses the text's column if none has a usual name, and warns if a longer one is not searched.
   *
   * @param sample the first records, without their ids and with their values in their final types
   */
  void settleText(List<Map<String, Object>> sample, ReadLog log) {
    if (isTextChosen()) {
      return;
    }
    TextColumnGuess guess = new TextColumnGuess(sample);
    Set<String> searched = new LinkedHashSet<>();
    sample.forEach(fields -> searched.addAll(text(fields)));
    if (!searched.isEmpty()) {
      String first = searched.iterator().next();
      Optional.ofNullable(title(columns)).ifPresent(searched::add);
      String longer = guess.longerThan(searched);
      if (longer != null && kind == ItemKind.DOCUMENT) {
        log.warn(
            "%s: \"%s\" is longer than the text, and is not searched; --text %s,%2$s searches both"
                .formatted(origin, longer, first));
      }
    } else if (!hasUsualTextColumn()) {
      chosenText = guess.candidates(title(columns));
      if (chosenText.size() > 1) {
        throw InputFiles.invalid(
            origin,
            "the text could be %s; choose with --text NAME, or NAME,NAME, among %s"
                .formatted(UsualNames.listed(chosenText), listed()));
      }
    }
  }
}
