package dev.jgem.io.internal.trec;

import dev.jgem.Hit;
import dev.jgem.io.Explained;
import dev.jgem.io.RunWriter;
import dev.jgem.io.internal.IdEscapes;
import dev.jgem.io.internal.JsonOutput;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Locale;

/** Writes a small table for each query, so that columns align without seeing the whole run. */
public final class TableRunWriter implements RunWriter {
  private static final String INDENT = "    ";
  private static final int PREVIEW_CHARS = 160;

  private final Writer out;
  private final boolean withMetadata;
  private final int ranksBefore;
  private String gap = "";

  public TableRunWriter(Writer out, boolean withMetadata, int ranksBefore) {
    this.out = out;
    this.withMetadata = withMetadata;
    this.ranksBefore = ranksBefore;
  }

  @Override
  public void writeExplained(String queryId, List<Explained> hits) throws IOException {
    String query = IdEscapes.printable(queryId);
    String row = "%-" + Math.max(query.length(), "query".length()) + "s  %4s  %-12s  %s\n";
    out.write(gap + row.formatted("query", "rank", "score", "document"));
    gap = "\n";
    long rank = ranksBefore;
    for (Explained shown : hits) {
      Hit hit = shown.hit();
      rank++;
      String fields =
          !withMetadata || hit.metadata().isEmpty() ? "" : "  " + JsonOutput.line(hit.metadata());
      out.write(
          row.formatted(
              query, rank, TrecRunWriter.score(hit), IdEscapes.printable(hit.id()) + fields));
      writeBelow(shown);
    }
    if (hits.isEmpty()) {
      out.write(row.formatted(query, "-", "-", "(no hits)"));
    }
  }

  /**
   * Writes a hit's text and matches below its row. Without matches, the text is cut to a preview.
   */
  private void writeBelow(Explained shown) throws IOException {
    String text = shown.highlighted("«", "»");
    if (shown.matches().isEmpty() && text.codePointCount(0, text.length()) > PREVIEW_CHARS) {
      text = text.substring(0, text.offsetByCodePoints(0, PREVIEW_CHARS)) + "...";
    }
    PassagePlace place = PassagePlace.of(shown);
    String lead = place == null ? "" : IdEscapes.printable(place.describe()) + ": ";
    out.write(text.isEmpty() ? "" : INDENT + lead + text + "\n");
    for (Explained.Match match : shown.matches()) {
      out.write(
          String.format(
              Locale.ROOT,
              "%s%9.4f  %s -> %s\n",
              INDENT,
              match.tokens().score(),
              token(match.tokens().queryToken(), match.queryText()),
              token(match.tokens().documentToken(), match.documentText())));
    }
  }

  private static String token(int number, String text) {
    return text.isEmpty() ? "token " + number : IdEscapes.printable(text);
  }

  @Override
  public void finish() throws IOException {
    out.flush();
  }
}
