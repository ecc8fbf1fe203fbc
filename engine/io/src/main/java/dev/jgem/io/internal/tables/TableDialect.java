package dev.jgem.io.internal.tables;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.jgem.io.internal.text.TextLines;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * How a table's text is cut into cells.
 *
 * @param quoted whether a cell may be enclosed in double quotes, as RFC 4180 says
 * @param padded whether spaces may stand between a separator and a quote
 * @param startsQuoted whether the first two cells start with quotes. The writer then quoted cells,
 *     even if it broke the rules for the quotes inside them, as R does with its backslashes.
 */
record TableDialect(char separator, boolean quoted, boolean padded, boolean startsQuoted) {
  /** The usual separators. Of two that fit a file equally well, the earlier is taken. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  /** The line with which Excel names the separator. */
  static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(.)\"?");

  private static final int SAMPLE_ROWS = 50;

  TableDialect withoutQuotes() {
    return new TableDialect(separator, false, false, startsQuoted);
  }

  /** Finds the separator from the start of a file. The result assumes that cells may be quoted. */
  static TableDialect detect(String start, boolean prefersTabs) {
    String firstLine = start.lines().findFirst().orElse("");
    Matcher declared = DECLARATION.matcher(firstLine);
    char best = '\t';
    if (declared.matches() && declared.group(1).charAt(0) != '"') {
      best = declared.group(1).charAt(0);
    } else if (!(prefersTabs && start.contains("\t")) && !TableHeader.namesText(firstLine)) {
      double bestFit = 0;
      for (char separator : SEPARATORS) {
        double fit = fit(start, separator);
        if (fit > bestFit) {
          best = separator;
          bestFit = fit;
        }
      }
    }
    return new TableDialect(
        best,
        true,
        best != '\t' && start.contains(best + " \""),
        firstLine.matches("(?s)\"[^\"]*\"\\Q" + best + "\\E\".*"));
  }

  /**
   * Scores a separator by the share of rows that have the commonest number of cells. A header with
   * usual names counts for it. Spaces after it count a little against it, as marks of prose.
   */
  private static double fit(String start, char separator) {
    List<List<String>> rows = sample(start, separator);
    int width = commonestWidth(rows);
    if (width < 2) {
      return 0;
    }
    double regular =
        (double) rows.stream().filter(row -> row.size() == width).count() / rows.size();
    boolean hasHeader =
        rows.stream()
            .limit(TableHeader.MAX_TITLE_ROWS)
            .anyMatch(row -> row.size() > 1 && TableHeader.hasUsualNames(row));
    return regular * (start.contains(separator + " ") ? 0.9 : 1) + (hasHeader ? 1 : 0);
  }

  /** Returns whether text that is not named as a table starts with the header of one. */
  static boolean startsWithHeader(String start) {
    return SEPARATORS.stream()
        .anyMatch(
            separator ->
                sample(start, separator).stream()
                    .limit(separator == '\t' ? TableHeader.MAX_TITLE_ROWS : 1)
                    .anyMatch(TableHeader::namesIdAndText));
  }

  private static List<List<String>> sample(String start, char separator) {
    try {
      return parse(start, separator);
    } catch (CsvParseException strayQuote) {
      return parse(start.replace('"', '\''), separator);
    }
  }

  private static List<List<String>> parse(String start, char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .allowUnclosedQuote(true)
        .build(CsvRecordHandler.of(limits -> limits.maxFields(start.length() + 1)), start)
        .stream()
        .limit(SAMPLE_ROWS)
        .map(row -> row.getFields().stream().map(TextLines::trim).toList())
        .toList();
  }

  /** Returns the commonest number of cells in a row, and the larger of two that tie. */
  static int commonestWidth(List<List<String>> rows) {
    return rows.stream()
        .collect(Collectors.groupingBy(List::size, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }
}
