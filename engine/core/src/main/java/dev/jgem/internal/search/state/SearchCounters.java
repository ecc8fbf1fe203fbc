package dev.jgem.internal.search.state;

/**
 * The time and work of each stage of the last search, summed over its shards and attempts. Only the
 * thread that runs the search writes it.
 */
public final class SearchCounters {
  public long tableNanos;
  public long candidateNanos;
  public long rescoreNanos;
  public long rerankNanos;
  public int threads;

  /** The number of times that score tables were built for the query. */
  public int tables;

  /** The cost of all the search's work, as {@code SearchCostModel} estimates it. */
  public double cost;

  public int visited;
  public int candidates;
  public int rescored;
  public int reranked;

  private long lapStart;

  public void start() {
    tableNanos = 0;
    candidateNanos = 0;
    rescoreNanos = 0;
    rerankNanos = 0;
    tables = 0;
    cost = 0;
    visited = 0;
    candidates = 0;
    rescored = 0;
    lapStart = System.nanoTime();
  }

  /** Returns the nanoseconds since the last call of this method or of {@link #start}. */
  public long lap() {
    long before = lapStart;
    lapStart = System.nanoTime();
    return lapStart - before;
  }

  /** Adds the times and the numbers of documents of one more search for the same query. */
  public void add(SearchCounters more) {
    tableNanos += more.tableNanos;
    candidateNanos += more.candidateNanos;
    rescoreNanos += more.rescoreNanos;
    rerankNanos += more.rerankNanos;
    visited += more.visited;
    candidates += more.candidates;
    rescored += more.rescored;
    reranked += more.reranked;
    threads = Math.max(threads, more.threads);
  }
}
