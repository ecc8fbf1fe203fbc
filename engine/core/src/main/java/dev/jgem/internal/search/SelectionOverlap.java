package dev.jgem.internal.search;

import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.state.SearchScope;

/**
 * Detects that a filter or deletions exclude the query's own subject. The hits are then weak
 * matches, which lie in clusters and lists that a usual plan never opens. The estimate of missed
 * hits cannot see that, and the query still fits the codebook well.
 */
final class SelectionOverlap {
  /** The most documents that are sampled from the posting list of each token's best centroid. */
  private static final int SAMPLES_PER_LIST = 48;

  /** Added to both the found and the expected number, so that a tiny sample says little. */
  private static final double PRIOR_DOCUMENTS = 2;

  /** From this overlap up, a deeper search would gain less than its new tables cost. */
  private static final double ENOUGH_OVERLAP = 0.8;

  private static final double MAX_DEPTH = 3;

  private SelectionOverlap() {}

  /**
   * Returns the factor by which to deepen the search of the current shard, which is 1 if the
   * selection holds its share of the query's subject.
   *
   * @param bestCentroids the best centroid of each of the query's {@code tokens} tokens
   */
  static double depthFor(SearchScope scope, int[] bestCentroids, int tokens) {
    double overlap = scope.selection.isAll() ? 1 : measure(scope, bestCentroids, tokens);
    return overlap >= ENOUGH_OVERLAP ? 1 : Math.min(1 / (overlap * overlap), MAX_DEPTH);
  }

  /**
   * Returns the share of selected documents among those that match the query's tokens best, divided
   * by their share of the whole shard. That is about 1 for a random filter, and near 0 for one that
   * excludes the query's subject.
   */
  private static double measure(SearchScope scope, int[] bestCentroids, int tokens) {
    StoredPostings postings = scope.trainedParts().postings();
    long sampled = 0;
    long selected = 0;
    for (int token = 0; token < tokens; token++) {
      long first = postings.firstEntry(bestCentroids[token]);
      long length = postings.length(bestCentroids[token]);
      long samples = Math.min(length, SAMPLES_PER_LIST);
      for (long i = 0; i < samples; i++) {
        int document = postings.entries().get(first + (2 * i + 1) * length / (2 * samples));
        selected += scope.selection.contains(document) ? 1 : 0;
      }
      sampled += samples;
    }
    double expected = (double) sampled * scope.selection.count() / scope.documents().count();
    return ((double) selected + PRIOR_DOCUMENTS) / (expected + PRIOR_DOCUMENTS);
  }
}
