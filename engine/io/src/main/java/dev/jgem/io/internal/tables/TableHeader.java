package dev.jgem.io.internal.tables;

import dev.jgem.io.Text;
import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The header of a table, if it has one, as found in its first rows.
 *
 * @param titleRows the number of rows above the header, which are no records
 * @param cells the header's cells as they are written, or an empty list if there is no header
 */
record TableHeader(int titleRows, List<String> cells) {
  static final int MAX_TITLE_ROWS = 10;

  /** A column's name is a few words that start with a letter and do not end a sentence. */
  private static final Pattern LABEL =
      Pattern.compile("(?s)(?=.{1,40}$)[\\p{L}_#]\\S*(?: \\S+){0,2}(?<![.!?。])");

  private static final Pattern SENTENCE = Pattern.compile("(?s).{61,}|.* .*[.!。]");

  private static final Pattern CODE = Pattern.compile("\\S*\\d\\S*");

  boolean exists() {
    return !cells.isEmpty();
  }

  /**
   * Finds the header among a table's first rows.
   *
   * @param expected whether the format usually has a header, as CSV does and TSV does not
   */
  static TableHeader find(List<List<String>> rows, ReadSettings settings, boolean expected) {
    TableHeader none = new TableHeader(0, List.of());
    if (Objects.equals(settings.header(), false) || rows.isEmpty()) {
      return none;
    }
    ColumnChoice choice = settings.columns();
    int aboveWidth = 0;
    for (int at = 0; at < Math.min(MAX_TITLE_ROWS, rows.size()); at++) {
      List<String> row = rows.get(at);
      List<List<String>> below = rows.subList(at + 1, rows.size());
      int width = (int) row.stream().filter(cell -> !cell.isEmpty()).count();
      boolean isTitle = width == 1 && TableDialect.commonestWidth(below) > row.size();
      boolean isNamed = hasUsualNames(row) || hasChosenName(row, choice);
      boolean isHeader =
          at == 0
              ? !isTitle && (isNamed || standsOut(row, below, expected))
              : (width > aboveWidth && namesIdAndText(row))
                  || (aboveWidth == 1
                      && row.size() > 1
                      && (isNamed || standsOut(row, below, false)));
      if (isHeader) {
        return new TableHeader(at, row);
      }
      aboveWidth = Math.max(aboveWidth, width);
    }
    return settings.header() == null ? none : new TableHeader(0, rows.getFirst());
  }

  static boolean namesText(String cell) {
    String name = cell.toLowerCase(Locale.ROOT);
    return UsualNames.BODY.contains(name) || UsualNames.OTHER_BODY.contains(name);
  }

  static boolean namesIdAndText(List<String> row) {
    return row.stream().anyMatch(UsualNames.IDS::has)
        && row.stream().anyMatch(TableHeader::namesText);
  }

  /** A record may have a cell such as "Abstract" too, so one usual name alone does not decide. */
  static boolean hasUsualNames(List<String> row) {
    return namesIdAndText(row)
        || (row.size() > 1 && UsualNames.IDS.has(row.getFirst()))
        || (isMostlyLabels(row)
            && row.stream()
                .anyMatch(
                    cell ->
                        namesText(cell)
                            || UsualNames.IDS.has(cell)
                            || cell.equalsIgnoreCase(Text.TITLE)));
  }

  private static boolean hasChosenName(List<String> row, ColumnChoice choice) {
    return choice.names().stream()
        .filter(name -> !name.matches("\\d+"))
        .anyMatch(name -> row.stream().anyMatch(name::equalsIgnoreCase));
  }

  /** A header may also have cells such as "No." or "2023", but no sentence. */
  private static boolean isMostlyLabels(List<String> row) {
    return 2 * row.stream().filter(cell -> cell.isEmpty() || LABEL.matcher(cell).matches()).count()
            > row.size()
        && row.stream().noneMatch(SENTENCE.asMatchPredicate());
  }

  private static boolean isLabels(List<String> row) {
    return row.stream().allMatch(cell -> cell.isEmpty() || LABEL.matcher(cell).matches());
  }

  /** Returns whether a row of unusual names differs from the rows below as a header would. */
  private static boolean standsOut(List<String> row, List<List<String>> below, boolean expected) {
    if (below.isEmpty() || !isLabels(row)) {
      return false;
    }
    if (row.getFirst().isEmpty()) {
      return true;
    }
    for (int column = 0; column < row.size(); column++) {
      int at = column;
      List<String> cells =
          below.stream().filter(other -> at < other.size()).map(other -> other.get(at)).toList();
      boolean isWord = !row.get(at).contains(" ") && !CODE.matcher(row.get(at)).matches();
      boolean codesBelow = cells.stream().allMatch(CODE.asMatchPredicate());
      boolean proseBelow =
          (expected || cells.size() > 2) && cells.stream().noneMatch(LABEL.asMatchPredicate());
      if (!cells.isEmpty() && isWord && (codesBelow || proseBelow)) {
        return true;
      }
    }
    return expected && row.stream().noneMatch(CODE.asMatchPredicate());
  }

  /** Returns a distinct name for each column, made as pandas makes it. */
  List<String> names() {
    Set<String> names = new LinkedHashSet<>();
    for (String cell : cells) {
      String name = cell.isEmpty() ? "Unnamed: " + names.size() : cell;
      boolean added = names.add(name);
      for (int copy = 1; !added; copy++) {
        added = names.add(name + "." + copy);
      }
    }
    return List.copyOf(names);
  }
}
