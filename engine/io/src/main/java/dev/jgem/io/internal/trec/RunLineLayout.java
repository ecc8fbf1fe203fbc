package dev.jgem.io.internal.trec;

import dev.jgem.io.internal.text.FieldSeparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The line layouts of run and qrels files. Each line has a query, a document and a value. */
public enum RunLineLayout {
  TREC_RUN("QUERY Q0 DOCUMENT RANK SCORE TAG", 2, 4),
  TREC_QRELS("QUERY 0 DOCUMENT GRADE", 2, 3),
  BEIR_QRELS("QUERY DOCUMENT GRADE", 1, 2);

  /** One line's content. The value is a score in a run and a grade in qrels. */
  record Row(String query, String document, double value) {}

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?+\\d++)?+|-?Infinity");

  // The iteration column of TREC qrels must match this, so that a three-column line whose id
  // contains a space is not mistaken for a four-column line.
  private static final Pattern ITERATION = Pattern.compile("[Qq]?[\\d.]++");

  public final String form;
  private final int documentColumn;
  private final int valueColumn;

  RunLineLayout(String form, int documentColumn, int valueColumn) {
    this.form = form;
    this.documentColumn = documentColumn;
    this.valueColumn = valueColumn;
  }

  /** Returns the row that {@code fields} hold, or null if they do not have this layout. */
  @Nullable Row parse(List<String> fields, FieldSeparator separator) {
    boolean fits =
        switch (this) {
          // trec_eval ignores whatever follows the score.
          case TREC_RUN -> fields.size() >= 5 && has(NUMBER, fields.get(3), separator);
          case TREC_QRELS -> fields.size() == 4 && has(ITERATION, fields.get(1), separator);
          case BEIR_QRELS -> fields.size() == 3;
        };
    return fits
        ? row(fields.getFirst(), fields.get(documentColumn), fields.get(valueColumn), separator)
        : null;
  }

  /** Returns the row of these fields, or null if an id is empty or the value is not a number. */
  @Nullable Row row(String query, String document, String value, FieldSeparator separator) {
    if (query.isEmpty() || document.isEmpty() || !has(NUMBER, value, separator)) {
      return null;
    }
    boolean allQuoted = FieldSeparator.isQuoted(query) && FieldSeparator.isQuoted(document);
    return new Row(
        id(separator.unquote(query, allQuoted)),
        id(separator.unquote(document, allQuoted)),
        // Adding zero turns -0.0 into 0.0, so that the two tie.
        Double.parseDouble(separator.unquote(value, true)) + 0.0);
  }

  private String id(String field) {
    return this == BEIR_QRELS ? field : TrecIds.fromField(field);
  }

  private static boolean has(Pattern pattern, String field, FieldSeparator separator) {
    return pattern.matcher(separator.unquote(field, true)).matches();
  }
}
