package dev.jgem.io.internal.tables;

import dev.jgem.io.internal.items.ColumnChoice;
import dev.jgem.io.internal.items.ReadSettings;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Names the columns of a table without a header, and chooses their roles. The usual forms are (id,
 * text), (id, title, text) and ColBERT's (id, text, title).
 */
final class HeaderlessColumns {
  private static final String PREFIX = "column_";

  /** A column's cells must be this many times as long as another's to take the text from it. */
  private static final double CLEAR_LEAD = 1.5;

  /** A first column with this many words in a cell, on average, is text rather than ids. */
  private static final int WORDS_OF_TEXT = 3;

  private final TableSurvey survey;
  private final int width;

  HeaderlessColumns(TableSurvey survey) {
    this.survey = survey;
    int usual = TableDialect.commonestWidth(survey.sample);
    // Only some records may have a title, but a rare wider row is a fault in that row.
    width =
        usual <= 3 && survey.dialect.separator() == '\t' ? Math.min(3, survey.types.size()) : usual;
  }

  List<String> names() {
    return IntStream.range(0, width).mapToObj(HeaderlessColumns::name).toList();
  }

  private static String name(int column) {
    return PREFIX + (column + 1);
  }

  /** Completes the user's choice, which may name columns by their numbers. */
  ColumnChoice choose(ColumnChoice given) {
    List<String> text = given.text().stream().map(HeaderlessColumns::byNumber).toList();
    String id = given.id() == null ? null : byNumber(given.id());
    String title = given.title() == null ? null : byNumber(given.title());
    if (id == null) {
      boolean isText = width < 2 || text.contains(name(0)) || (text.isEmpty() && startsWithText());
      id = isText ? ReadSettings.NONE : name(0);
    }
    if (width == 3 && id.equals(name(0)) && text.isEmpty() && title == null) {
      boolean textIsSecond = !isWords(2) || (isWords(1) && length(1) > CLEAR_LEAD * length(2));
      int other = textIsSecond ? 2 : 1;
      return new ColumnChoice(id, List.of(name(3 - other)), isWords(other) ? name(other) : null);
    }
    boolean isPair = width == 2 && id.equals(name(0)) && text.isEmpty() && title == null;
    return new ColumnChoice(id, isPair ? List.of(name(1)) : text, title);
  }

  private static String byNumber(String name) {
    return name.matches("\\d+") ? PREFIX + name : name;
  }

  private boolean startsWithText() {
    double words =
        survey.sample.stream()
            .mapToInt(row -> row.getFirst().split(" ", -1).length)
            .average()
            .orElse(0);
    return words >= WORDS_OF_TEXT
        && IntStream.range(1, width).allMatch(other -> length(0) > CLEAR_LEAD * length(other));
  }

  private boolean isWords(int column) {
    return survey.types.get(column) == CellType.TEXT;
  }

  /** Returns the mean length of a column's cells, in the rows that have all the columns. */
  private double length(int column) {
    return survey.sample.stream()
        .filter(row -> row.size() >= width)
        .mapToInt(row -> row.get(column).length())
        .average()
        .orElse(0);
  }
}
