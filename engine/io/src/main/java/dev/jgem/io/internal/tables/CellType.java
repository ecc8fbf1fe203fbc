package dev.jgem.io.internal.tables;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The type of a table's column, which is the narrowest one that all its cells have. */
enum CellType {
  /** Every cell is empty or marks a missing value. */
  MISSING,
  BOOLEAN,
  INTEGER,
  REAL,
  TEXT;

  private static final Set<String> MISSING_MARKS =
      Set.of("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "None", "\\N");

  /** A leading zero or more than 18 digits marks a code, whose digits must all be kept. */
  private static final Pattern NUMBER =
      Pattern.compile(
          "-?(?:0|[1-9]\\d{0,17})(?<fraction>[.,]\\d+(?:[eE][+-]?\\d\\d?)?|[eE][+-]\\d\\d?)?");

  /**
   * Returns the type of one cell.
   *
   * @param decimalComma whether a comma may stand for the decimal point
   */
  static CellType of(String cell, boolean decimalComma) {
    if (MISSING_MARKS.contains(cell)) {
      return MISSING;
    }
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return BOOLEAN;
    }
    Matcher number = NUMBER.matcher(cell);
    if (!number.matches() || (!decimalComma && cell.contains(","))) {
      return TEXT;
    }
    return number.group("fraction") == null ? INTEGER : REAL;
  }

  boolean isNumber() {
    return this == INTEGER || this == REAL;
  }

  /** Returns the narrowest type that holds the values of both. */
  CellType widen(CellType other) {
    if (this == other || other == MISSING) {
      return this;
    }
    return this == MISSING ? other : isNumber() && other.isNumber() ? REAL : TEXT;
  }

  /** Converts a cell of a column of this type, and returns null for a missing value. */
  @Nullable Object convert(String cell) {
    if (this == TEXT || this == MISSING) {
      return cell;
    }
    return switch (of(cell, true)) {
      case MISSING -> null;
      case BOOLEAN -> Boolean.valueOf(cell);
      case INTEGER -> Long.valueOf(cell);
      case REAL -> Double.valueOf(cell.replace(',', '.'));
      case TEXT -> cell;
    };
  }
}
