package dev.jgem.io.internal.tables;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a table through FastCSV, and skips those that are empty. */
final class TableRows implements Closeable {
  /** Stands in for the quote in a table without quoting. Unicode bars it from any text. */
  private static final char NO_QUOTE = 0xFFFF;

  private static final int MAX_CELLS = 1 << 14;
  private static final int MAX_ROW_CHARS = 1 << 24;

  private final Path file;
  private final TextLines lines;
  private final Iterator<Row> rows;
  private final boolean unquotesCells;
  private long line;

  /** Whether some cell so far was enclosed in quotes. */
  boolean hasQuotedCell;

  /** Whether some cell so far had a quote without being enclosed, which no CSV writer allows. */
  boolean hasStrayQuote;

  /**
   * One row.
   *
   * @param line the line on which the row starts
   * @param cells the trimmed cells
   */
  record Row(long line, List<String> cells) {
    /** Returns the cells without the empty ones at the end, which spreadsheets add. */
    List<String> filled() {
      int end = cells.size();
      while (end > 0 && cells.get(end - 1).isEmpty()) {
        end--;
      }
      return cells.subList(0, end);
    }
  }

  /** Reports that a table breaks the rules of quoting. */
  static final class QuotingException extends IOException {
    private static final long serialVersionUID = 1L;

    QuotingException(String message) {
      super(message);
    }
  }

  TableRows(Path file, TableDialect dialect, ReadSettings settings) throws IOException {
    this.file = file;
    unquotesCells = !dialect.quoted() && dialect.startsQuoted();
    lines = new TextLines(file, settings);
    rows =
        CsvReader.builder()
            .fieldSeparator(dialect.separator())
            .quoteCharacter(dialect.quoted() ? '"' : NO_QUOTE)
            .trimWhitespacesAroundQuotes(dialect.padded())
            .allowUnclosedQuote(false)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .maxBufferSize(MAX_ROW_CHARS)
            .build(new RowBuilder(), lines.strictReader())
            .iterator();
  }

  /** Returns the next row that has any text, or null at the end. */
  @Nullable Row next() throws IOException {
    try {
      while (rows.hasNext()) {
        Row row = rows.next();
        boolean isDeclaration =
            row.line() == 1
                && row.cells().size() == 2
                && row.cells().getFirst().equalsIgnoreCase("sep=");
        if (!row.filled().isEmpty() && !isDeclaration) {
          return row;
        }
      }
      return null;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (CsvParseException e) {
      if (e.getCause() instanceof InvalidInputException own) {
        throw own;
      }
      throw new QuotingException(
          "the row at line "
              + line
              + " has a quote that is not closed, or not doubled inside its cell, or the row is longer than "
              + MAX_ROW_CHARS
              + " characters");
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  private final class RowBuilder extends AbstractBaseCsvCallbackHandler<Row> {
    private List<String> cells = new ArrayList<>();
    private long chars;

    @Override
    protected void handleBegin(long startingLine) {
      line = startingLine;
      cells = new ArrayList<>();
      chars = 0;
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      chars += length;
      if (index == MAX_CELLS || chars > MAX_ROW_CHARS) {
        throw InputFiles.invalid(
            file,
            "line %s: has more than %s cells or %s characters, which is the limit"
                .formatted(line, MAX_CELLS, MAX_ROW_CHARS));
      }
      String cell = TextLines.trim(new String(buffer, offset, length));
      hasQuotedCell |= quoted;
      hasStrayQuote |= !quoted && cell.indexOf('"') >= 0;
      boolean isEnclosed =
          unquotesCells && cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"");
      cells.add(
          isEnclosed ? cell.substring(1, cell.length() - 1).replaceAll("[\\\\\"]\"", "\"") : cell);
    }

    @Override
    protected Row buildRecord() {
      return new Row(line, cells);
    }
  }
}
