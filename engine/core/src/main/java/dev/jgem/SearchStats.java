package dev.jgem;

import dev.jgem.internal.results.DefaultSearchStats;

/**
 * The time and the work of one search, by stage. Times are elapsed nanoseconds, and a stage that
 * did not run reports zero. Immutable.
 */
public sealed interface SearchStats permits DefaultSearchStats {
  /** Returns the statistics of a search that did no work, for use in tests. */
  static SearchStats none() {
    return DefaultSearchStats.withoutWork(0, 0);
  }

  /** Returns the time from the call to its result, including the wait and the filter. */
  long totalNanos();

  /** Returns the time spent waiting behind other searches. */
  long waitNanos();

  /** Returns the time spent scoring the query against the codebook. */
  long tableNanos();

  /** Returns the time spent finding candidates and scoring them roughly, from their centroids. */
  long candidateNanos();

  /** Returns the time spent rescoring the best candidates from their centroids and residuals. */
  long rescoreNanos();

  /** Returns the time spent scoring the final candidates exactly. */
  long rerankNanos();

  /** Returns the number of threads that the search had, including the calling thread. */
  int threads();

  /** Returns the number of graph nodes that the search visited under {@link Strategy#GEM}. */
  int visited();

  /** Returns the number of documents that were scored roughly, from their centroids. */
  int candidates();

  /** Returns the number of documents that were rescored from their centroids and residuals. */
  int rescored();

  /** Returns the number of documents that were scored exactly. */
  int reranked();
}
