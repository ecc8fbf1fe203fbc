package dev.jgem;

import java.util.List;

/**
 * The answer to one query.
 *
 * @param hits best first; of equal scores, the document that was added first, or is in the earlier
 *     shard, comes first
 * @param partial whether its {@link SearchOptions.Builder#timeout timeout} cut the search short.
 *     The scores are still exact, but the hits may be worse and fewer.
 * @param stats the work that the search did
 */
public record SearchResult(List<Hit> hits, boolean partial, SearchStats stats) {
  /** Keeps an unmodifiable copy of the hits. */
  public SearchResult {
    hits = List.copyOf(hits);
  }
}
