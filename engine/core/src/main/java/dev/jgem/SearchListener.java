package dev.jgem;

/**
 * Observes the searches of an index. The listener is called on the searching thread just before the
 * search returns, so it must be fast and thread-safe. A runtime exception from the listener is
 * logged, and does not affect the search. The queries of {@link Index#searchAll} are reported one
 * by one, in no fixed order, each on the thread that ran it.
 *
 * @see Index#addListener
 */
@FunctionalInterface
public interface SearchListener {
  /** Called when a search has a result, whether complete or partial. */
  void onSearch(TokenVectors query, SearchOptions options, SearchResult result);

  /** Called when a search is about to throw an exception. The default does nothing. */
  default void onFailure(TokenVectors query, SearchOptions options, RuntimeException failure) {}
}
