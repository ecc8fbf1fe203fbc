package dev.jgem.io;

import dev.jgem.Hit;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** Writes a small table for each query, so that columns align without seeing the whole run. */
final class TableRunWriter implements RunWriter {
  private final Writer out;
  private String gap = "";

  TableRunWriter(Writer out) {
    this.out = out;
  }

  @Override
  public void write(String queryId, List<Hit> hits) throws IOException {
    String query = Escapes.printable(queryId);
    String row = "%-" + Math.max(query.length(), "query".length()) + "s  %4s  %-12s  %s\n";
    out.write(gap + row.formatted("query", "rank", "score", "document"));
    gap = "\n";
    int rank = 0;
    for (Hit hit : hits) {
      rank++;
      String fields = hit.metadata().isEmpty() ? "" : "  " + JsonOutput.line(hit.metadata());
      out.write(
          row.formatted(
              query, rank, TrecRunWriter.score(hit), Escapes.printable(hit.id()) + fields));
    }
    if (hits.isEmpty()) {
      out.write(row.formatted(query, "-", "-", "(no hits)"));
    }
  }

  @Override
  public void finish() throws IOException {
    out.flush();
  }
}
