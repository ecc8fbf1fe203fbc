package dev.jgem;

/** The work of one search, by stage. A stage that did not run counts zero. */
public sealed interface SearchStats permits DefaultSearchStats {
  /** Returns those of a search that did nothing, as a test's stand-in needs. */
  static SearchStats none() {
    return DefaultSearchStats.waiting(0, 0);
  }

  /** Returns the time from the call to its result, with the wait and the filter. */
  long totalNanos();

  /** Returns the time in the queue behind other searches. */
  long waitNanos();

  /** Returns the time to score the query against the codebook. */
  long tableNanos();

  /** Returns the time to find candidates and give them a rough score. */
  long candidateNanos();

  /** Returns the time to give the best candidates a closer score. */
  long rescoreNanos();

  /** Returns the time to score the best of those exactly. */
  long rerankNanos();

  /** Returns the threads that it had, the caller's among them. */
  int threads();

  /** Returns the nodes of the graph that it reached, under {@link Strategy#GEM}. */
  int visited();

  /** Returns the documents that got a rough score. */
  int candidates();

  /** Returns the documents that got a closer score. */
  int rescored();

  /** Returns the documents that got an exact score. */
  int reranked();
}
