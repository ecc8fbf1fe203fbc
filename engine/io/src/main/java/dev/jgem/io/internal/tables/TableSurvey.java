package dev.jgem.io.internal.tables;

import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What one pass through a whole table shows. Quoting and types cannot be judged from a sample: the
 * first stray quote, or the first code among numbers, may be in the last row.
 */
final class TableSurvey {
  private static final int SAMPLE_ROWS = 100;

  final TableDialect dialect;
  final TableHeader header;

  /** The first records, without the empty cells at their ends. */
  final List<List<String>> sample;

  /** The type of each column that has any value. */
  final List<CellType> types = new ArrayList<>();

  long records;
  long repeatedHeaders;

  /** The number of records with another number of cells than most. */
  long irregular;

  /** The number of rows that are not empty, with the header and what is above it. */
  private final long allRows;

  private final int usualWidth;
  private final boolean hasQuotedCell;
  private final boolean hasStrayQuote;

  private TableSurvey(Path file, TableDialect dialect, ReadSettings settings) throws IOException {
    this.dialect = dialect;
    try (TableRows rows = new TableRows(file, dialect, settings)) {
      List<TableRows.Row> first = new ArrayList<>();
      TableRows.Row row = rows.next();
      for (; row != null && first.size() < SAMPLE_ROWS; row = rows.next()) {
        first.add(row);
      }
      header =
          TableHeader.find(
              first.stream().map(TableRows.Row::filled).toList(),
              settings,
              dialect.separator() != '\t');
      List<TableRows.Row> body =
          first.subList(header.exists() ? header.titleRows() + 1 : 0, first.size());
      sample = body.stream().map(TableRows.Row::filled).toList();
      usualWidth =
          header.exists()
              ? first.get(header.titleRows()).cells().size()
              : TableDialect.commonestWidth(body.stream().map(TableRows.Row::cells).toList());
      body.forEach(this::count);
      for (; row != null; row = rows.next()) {
        count(row);
      }
      allRows = records + repeatedHeaders + first.size() - body.size();
      hasQuotedCell = rows.hasQuotedCell;
      hasStrayQuote = rows.hasStrayQuote;
    }
  }

  /**
   * Surveys a table, with or without quoting. A comma-separated file is quoted unless that fails
   * and every row is regular without. A tab-separated file is quoted if that makes more rows
   * regular, or if it changes no row's shape and no quote stands where a CSV writer would put none.
   */
  static TableSurvey of(Path file, TableDialect dialect, ReadSettings settings) throws IOException {
    TableSurvey quoted;
    try {
      quoted = new TableSurvey(file, dialect, settings);
    } catch (TableRows.QuotingException broken) {
      TableSurvey plain = unquoted(file, dialect, settings);
      if (dialect.separator() != '\t') {
        if (plain.irregular > 0) {
          throw InputFiles.invalid(file, String.valueOf(broken.getMessage()));
        }
        settings
            .log()
            .warn(file + ": " + broken.getMessage() + ", so all quotes were read as text");
      }
      return plain;
    }
    if (!quoted.hasQuotedCell || dialect.separator() != '\t' || quoted.types.size() == 1) {
      return quoted;
    }
    TableSurvey plain = unquoted(file, dialect, settings);
    if (quoted.irregular != plain.irregular) {
      return quoted.irregular < plain.irregular ? quoted : plain;
    }
    return quoted.allRows == plain.allRows && !quoted.hasStrayQuote ? quoted : plain;
  }

  private static TableSurvey unquoted(Path file, TableDialect dialect, ReadSettings settings)
      throws IOException {
    try {
      return new TableSurvey(file, dialect.withoutQuotes(), settings);
    } catch (TableRows.QuotingException e) {
      throw InputFiles.invalid(file, String.valueOf(e.getMessage()));
    }
  }

  /** Returns whether a row repeats the header, as it does where files were concatenated. */
  boolean repeatsHeader(TableRows.Row row) {
    return row.filled().equals(header.cells());
  }

  private void count(TableRows.Row row) {
    if (repeatsHeader(row)) {
      repeatedHeaders++;
      return;
    }
    records++;
    List<String> cells = row.filled();
    irregular += row.cells().size() < usualWidth || cells.size() > usualWidth ? 1 : 0;
    for (int column = 0; column < cells.size(); column++) {
      if (column == types.size()) {
        types.add(CellType.MISSING);
      }
      if (types.get(column) != CellType.TEXT) {
        types.set(
            column,
            types.get(column).widen(CellType.of(cells.get(column), dialect.separator() == ';')));
      }
    }
  }
}
