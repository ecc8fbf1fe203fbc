package dev.jgem.io;

import dev.jgem.io.RowLayout.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a run or qrels. A header or else the first row sets the layout of all rows. */
final class RowReader {
  private static final Pattern EMPTY_CELLS = Pattern.compile("[,;\"\\s]*+|sep=.?");
  private static final int MAX_QUOTED_CHARS = 80;

  private final TextLines lines;
  private final Map<String, Map<String, Double>> values = new LinkedHashMap<>();
  private @Nullable RowLayout layout;
  private @Nullable NamedColumns header;

  private RowReader(TextLines lines) {
    this.lines = lines;
  }

  /**
   * The rows of one file.
   *
   * @param isRun whether the values are a run's scores, and not the grades of relevance judgments
   * @param values for each query, the value of each of its documents
   */
  record Contents(boolean isRun, Map<String, Map<String, Double>> values) {}

  /** Reads a whole file. A file without rows counts as an empty run. */
  static Contents read(Path file) throws IOException {
    try (TextLines lines = new TextLines(file)) {
      RowReader reader = new RowReader(lines);
      for (String line = lines.next(); line != null; line = lines.next()) {
        reader.accept(line);
      }
      return new Contents(
          reader.layout == null || reader.layout == RowLayout.TREC_RUN, reader.values);
    }
  }

  private void accept(String line) {
    if (isComment(line) || EMPTY_CELLS.matcher(line).matches()) {
      return;
    }
    Row row = parse(line);
    if (row != null) {
      add(row);
      return;
    }
    // Files that were joined have a header in the middle too.
    NamedColumns named = NamedColumns.of(line);
    if (named == null || (layout != null && layout != named.layout())) {
      String found =
          line.length() > MAX_QUOTED_CHARS ? line.substring(0, MAX_QUOTED_CHARS) + "..." : line;
      throw lines.invalid("found '" + found.replace('\t', ' ') + "', but expected " + expected());
    }
    header = named;
    layout = named.layout();
  }

  private String expected() {
    if (layout == null) {
      return "a TREC run (%s), TREC qrels (%s) or BEIR qrels (%s)"
          .formatted(RowLayout.TREC_RUN.form, RowLayout.TREC_QRELS.form, RowLayout.BEIR_QRELS.form);
    }
    return (header == null ? layout.form : "the columns of the header")
        + (layout == RowLayout.TREC_RUN ? ", with a score like -1.5" : ", with a grade like 1");
  }

  /** BEIR has no escapes, so there a query id may begin with the comment sign. */
  private static boolean isComment(String line) {
    return line.startsWith("#")
        && RowLayout.BEIR_QRELS.parse(Separator.TAB.split(line), Separator.TAB) == null;
  }

  private @Nullable Row parse(String line) {
    for (Separator separator : Separator.values()) {
      List<String> fields = separator.split(line);
      Row row = header != null ? header.parse(fields, separator) : parse(fields, separator);
      if (row != null) {
        return row;
      }
    }
    return null;
  }

  private @Nullable Row parse(List<String> fields, Separator separator) {
    for (RowLayout candidate : layout == null ? List.of(RowLayout.values()) : List.of(layout)) {
      Row row = candidate.parse(fields, separator);
      if (row != null) {
        layout = candidate;
        return row;
      }
    }
    return null;
  }

  private void add(Row row) {
    Double earlier =
        values.computeIfAbsent(row.query(), _ -> new HashMap<>()).put(row.document(), row.value());
    // A judgment that is merely repeated is harmless, and some public sets have them.
    if (earlier != null && (layout == RowLayout.TREC_RUN || earlier != row.value())) {
      throw lines.invalid(
          ItemKind.DOCUMENT.named(row.document())
              + " is listed twice for "
              + ItemKind.QUERY.named(row.query()));
    }
  }
}
