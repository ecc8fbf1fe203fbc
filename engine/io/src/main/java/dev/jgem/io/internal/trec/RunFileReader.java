package dev.jgem.io.internal.trec;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.text.FieldSeparator;
import dev.jgem.io.internal.text.TextLines;
import dev.jgem.io.internal.trec.RunLineLayout.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a run or qrels. The header, or the first row if there is no header, sets the layout of all
 * rows.
 */
public final class RunFileReader {
  private static final Pattern EMPTY_CELLS = Pattern.compile("[,;\"\\s]*+|sep=.?");
  private static final int MAX_QUOTED_CHARS = 80;

  private final TextLines lines;
  private final Map<String, Map<String, Double>> values = new LinkedHashMap<>();
  private @Nullable RunLineLayout layout;
  private @Nullable NamedColumns header;

  private RunFileReader(TextLines lines) {
    this.lines = lines;
  }

  /**
   * The rows of one file.
   *
   * @param isRun whether the values are a run's scores, and not the grades of relevance judgments
   * @param values for each query, the value of each of its documents
   */
  public record Contents(boolean isRun, Map<String, Map<String, Double>> values) {}

  /** Reads a whole file. A file without rows counts as an empty run. */
  public static Contents read(Path file) throws IOException {
    try (TextLines lines = new TextLines(file)) {
      RunFileReader reader = new RunFileReader(lines);
      for (String line = lines.next(); line != null; line = lines.next()) {
        reader.accept(line);
      }
      return new Contents(
          reader.layout == null || reader.layout == RunLineLayout.TREC_RUN, reader.values);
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
    // A concatenation of files can have headers in the middle too.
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
          .formatted(
              RunLineLayout.TREC_RUN.form,
              RunLineLayout.TREC_QRELS.form,
              RunLineLayout.BEIR_QRELS.form);
    }
    return (header == null ? layout.form : "the columns of the header")
        + (layout == RunLineLayout.TREC_RUN ? ", with a score like -1.5" : ", with a grade like 1");
  }

  /**
   * Returns whether a line is a comment. BEIR has no escapes, so a valid BEIR row is data even if
   * its query id begins with a hash sign.
   */
  private static boolean isComment(String line) {
    return line.startsWith("#")
        && RunLineLayout.BEIR_QRELS.parse(FieldSeparator.TAB.split(line), FieldSeparator.TAB)
            == null;
  }

  private @Nullable Row parse(String line) {
    for (FieldSeparator separator : FieldSeparator.values()) {
      List<String> fields = separator.split(line);
      Row row = header != null ? header.parse(fields, separator) : parse(fields, separator);
      if (row != null) {
        return row;
      }
    }
    return null;
  }

  private @Nullable Row parse(List<String> fields, FieldSeparator separator) {
    for (RunLineLayout candidate :
        layout == null ? List.of(RunLineLayout.values()) : List.of(layout)) {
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
    if (earlier != null && (layout == RunLineLayout.TREC_RUN || earlier != row.value())) {
      throw lines.invalid(
          ItemKind.DOCUMENT.named(row.document())
              + " is listed twice for "
              + ItemKind.QUERY.named(row.query()));
    }
  }
}
