package dev.jgem.io.internal;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a stream of queries into lists for {@link Index#searchAll}. Cores fall idle at the end of
 * each list, so a list should be long. But its queries and hits are all in memory, and its first
 * result waits for its last. So the lists start short, and grow while they are quick to search. Not
 * thread-safe.
 */
public final class QueryBuffer {
  private static final int MAX_QUERIES = 4096;

  /** The limit on the values of the buffered vectors, which then take 16 MiB. */
  private static final long MAX_VALUES = 4 << 20;

  private static final long MAX_HITS = 1 << 15;

  /** The lists stop growing once one takes this long. */
  private static final long SLOW_NANOS = 250_000_000;

  /** A query and the result of its search. */
  public record Answer(Document query, SearchResult result) {}

  private final Index index;
  private final SearchOptions options;
  private final long hitsPerQuery;
  private final List<Document> queries = new ArrayList<>();
  private long values;
  private int capacity = Math.min(MAX_QUERIES, 2 * Runtime.getRuntime().availableProcessors());

  public QueryBuffer(Index index, SearchOptions options) {
    this.index = index;
    this.options = options;
    hitsPerQuery = Math.min(options.k(), index.info().documents());
  }

  /** Adds a query, which the caller has {@linkplain Index#validateQuery validated}. */
  public void add(Document query) {
    queries.add(query);
    values += (long) query.vectors().tokens() * query.vectors().dimensions();
  }

  /** Returns whether it is time to {@link #search}. An empty buffer is never full. */
  public boolean isFull() {
    return queries.size() >= capacity
        || values >= MAX_VALUES
        || queries.size() * hitsPerQuery >= MAX_HITS;
  }

  /** Searches for the buffered queries, removes them, and returns their answers in order. */
  public List<Answer> search() {
    long start = System.nanoTime();
    List<SearchResult> results =
        index.searchAll(queries.stream().map(Document::vectors).toList(), options);
    if (System.nanoTime() - start < SLOW_NANOS) {
      capacity = Math.min(MAX_QUERIES, 2 * capacity);
    }
    List<Answer> answers =
        IntStream.range(0, results.size())
            .mapToObj(i -> new Answer(queries.get(i), results.get(i)))
            .toList();
    queries.clear();
    values = 0;
    return answers;
  }
}
