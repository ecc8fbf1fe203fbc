package dev.jgem.lucene.internal.search;

import dev.jgem.Metric;
import dev.jgem.TokenMatch;
import dev.jgem.TokenVectors;
import dev.jgem.internal.segment.VectorType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.util.BytesRef;

/** Turns MaxSim into a score that Lucene accepts, which must not be negative. The order is kept. */
final class LuceneScores {
  /** Under cosine and the dot product, a MaxSim of at least this is its own score. */
  private static final float FLOOR = 0.001f;

  private LuceneScores() {}

  static float of(float maxSim, Metric metric) {
    if (metric == Metric.L2) {
      return 1 / (1 - maxSim);
    }
    return maxSim >= FLOOR ? maxSim : FLOOR * FLOOR / (2 * FLOOR - maxSim);
  }

  /** Explains a document's score by the best match of each of the query's tokens. */
  static Explanation explain(
      LeafReader reader, int doc, String field, TokenVectors query, float score)
      throws IOException {
    BinaryDocValues values = DocValues.getBinary(reader, field);
    if (!values.advanceExact(doc)) {
      return Explanation.match(score, "no token vectors in " + field);
    }
    BytesRef value = values.binaryValue();
    List<TokenMatch> matches =
        VectorType.explain(query, ByteBuffer.wrap(value.bytes, value.offset, value.length));
    Explanation maxSim =
        Explanation.match(
            (float) matches.stream().mapToDouble(TokenMatch::score).sum(),
            "MaxSim, sum of:",
            matches.stream()
                .map(
                    match ->
                        Explanation.match(
                            match.score(),
                            "query token "
                                + match.queryToken()
                                + " matches document token "
                                + match.documentToken()))
                .toList());
    return Explanation.match(
        score, "MaxSim of " + field + ", made positive and boosted, from:", maxSim);
  }
}
