package dev.jgem;

import java.util.List;

/**
 * The result of one search. Immutable.
 *
 * @param hits the hits, best first. Among equal scores, the document in the earlier shard comes
 *     first, and within a shard the one that was added first.
 * @param partial whether the search's {@link SearchOptions.Builder#timeout timeout}, or an
 *     interrupt of a search with a timeout, cut it short. The scores are still exact, but the hits
 *     may be worse and fewer.
 * @param stats the work that the search did
 */
public record SearchResult(List<Hit> hits, boolean partial, SearchStats stats) {
  /** Creates a result with an unmodifiable copy of the hits. */
  public SearchResult {
    hits = List.copyOf(hits);
  }
}
