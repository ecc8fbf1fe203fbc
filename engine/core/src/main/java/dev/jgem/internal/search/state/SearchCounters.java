package dev.jgem.internal.search.state;

/** What the last search did, by stage, summed over its shards. */
public final class SearchCounters {
  public long tableNanos;
  public long candidateNanos;
  public long rescoreNanos;
  public long rerankNanos;
  public int threads;

  /** How often the query was scored against a codebook. */
  public int tables;

  /** What {@code SearchCostModel} makes of all that it did. */
  public double cost;

  public int visited;
  public int candidates;
  public int rescored;
  public int reranked;

  private long mark;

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
    mark = System.nanoTime();
  }

  /** The time since the last call. */
  public long lap() {
    long before = mark;
    mark = System.nanoTime();
    return mark - before;
  }
}
