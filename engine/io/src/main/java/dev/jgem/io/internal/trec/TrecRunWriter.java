package dev.jgem.io.internal.trec;

import dev.jgem.Hit;
import dev.jgem.io.Explained;
import dev.jgem.io.RunWriter;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;

/** Writes six fields for each hit, as trec_eval reads them. */
public record TrecRunWriter(Writer out, int ranksBefore) implements RunWriter {
  @Override
  public void writeExplained(String queryId, List<Explained> hits) throws IOException {
    String start = TrecIds.toField(queryId) + " Q0 ";
    long rank = ranksBefore;
    for (Explained shown : hits) {
      Hit hit = shown.hit();
      rank++;
      out.write(start + TrecIds.toField(hit.id()) + " " + rank + " " + score(hit) + " jgem\n");
    }
  }

  @Override
  public void finish() throws IOException {
    out.flush();
  }

  /**
   * Formats a score with enough digits to distinguish any two floats. Evaluation tools rank by
   * score, so a tie caused by rounding would reorder the hits.
   */
  static String score(Hit hit) {
    String shortest = Float.toString(hit.score());
    return shortest.contains("E") ? new BigDecimal(shortest).toPlainString() : shortest;
  }
}
