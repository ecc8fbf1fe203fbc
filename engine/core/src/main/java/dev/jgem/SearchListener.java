package dev.jgem;

/**
 * Hears of an index's searches, on their callers' threads, just before they return. So it must be
 * quick, and safe for many threads. What it throws is logged, and the search goes on.
 */
@FunctionalInterface
public interface SearchListener {
  /** Hears of a search that has a result, partial or not. */
  void onSearch(TokenVectors query, SearchOptions options, SearchResult result);

  /** Hears of a search that throws. By default it does nothing. */
  default void onFailure(TokenVectors query, SearchOptions options, RuntimeException failure) {}
}
