package dev.jgem.io.internal.trec;

import dev.jgem.io.internal.text.FieldSeparator;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The positions of the query, document and value columns, as given by a header line. A header may
 * list these columns in any order, and may have others.
 */
record NamedColumns(RunLineLayout layout, int count, int query, int document, int value) {
  private static final Pattern QUERY = names("(query|topic|q)[-_ ]?(id|no)?");
  private static final Pattern DOCUMENT = names("(corpus|doc|document|passage|[dp])[-_ ]?(id|no)?");
  private static final Pattern VALUE = names("score|sim|grade|rel|relevance|label|judge?ment");
  private static final Pattern RANK = names("rank");
  private static final Pattern ITERATION = names("q0|iter|iteration");

  /** Returns the columns that {@code line} names, or null if it is not a header. */
  static @Nullable NamedColumns of(String line) {
    for (FieldSeparator separator : FieldSeparator.values()) {
      List<String> names = separator.split(line);
      int query = find(QUERY, names);
      int document = find(DOCUMENT, names);
      int value = find(VALUE, names);
      if (query >= 0 && document >= 0 && value >= 0) {
        RunLineLayout qrels =
            find(ITERATION, names) >= 0 ? RunLineLayout.TREC_QRELS : RunLineLayout.BEIR_QRELS;
        RunLineLayout layout = find(RANK, names) >= 0 ? RunLineLayout.TREC_RUN : qrels;
        return new NamedColumns(layout, names.size(), query, document, value);
      }
    }
    return null;
  }

  /** Returns the row that {@code fields} hold, or null if they do not fit the header. */
  RunLineLayout.@Nullable Row parse(List<String> fields, FieldSeparator separator) {
    if (fields.size() > count || fields.size() <= Math.max(query, Math.max(document, value))) {
      return null;
    }
    return layout.row(fields.get(query), fields.get(document), fields.get(value), separator);
  }

  private static Pattern names(String regex) {
    return Pattern.compile("(?i)\"?(" + regex + ")\"?");
  }

  private static int find(Pattern name, List<String> names) {
    return names.stream().map(name.asMatchPredicate()::test).toList().indexOf(true);
  }
}
