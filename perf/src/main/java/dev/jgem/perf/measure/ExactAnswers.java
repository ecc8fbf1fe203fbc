package dev.jgem.perf.measure;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.io.Run;
import dev.jgem.perf.data.QueryWorkload;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The true answers from an index's own exact search, which works under any metric, and the mean
 * latency of that search.
 */
public record ExactAnswers(QueryWorkload workload, double meanMillis) {
  /** More than the ten hits that recall counts, so that ties with the tenth hit are included. */
  private static final int DEPTH = 30;

  /** Searches once for each query, on the caller's thread. */
  public static ExactAnswers of(Index index, List<Document> queries) {
    Map<String, List<Hit>> hits = new LinkedHashMap<>();
    long start = System.nanoTime();
    for (Document query : queries) {
      hits.put(query.id(), index.searchExact(query.vectors(), DEPTH).hits());
    }
    double millis = (double) (System.nanoTime() - start) / 1e6;
    return new ExactAnswers(new QueryWorkload(queries, Run.of(hits)), millis / queries.size());
  }
}
