package dev.jgem.perf.measure;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.io.Run;
import dev.jgem.perf.data.QueryWorkload;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The answers of an index's own exact search, under any metric, and that search's mean latency. */
public record ExactAnswers(QueryWorkload workload, double meanMillis) {
  /** Deeper than the ten hits that are judged, so that ties with the tenth are known. */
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
