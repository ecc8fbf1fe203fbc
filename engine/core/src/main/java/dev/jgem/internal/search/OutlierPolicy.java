package dev.jgem.internal.search;

import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.layout.IndexShape;

/** Decides whose outliers are worth comparing with a query, by how strange that query is. */
final class OutlierPolicy {
  /** From this share of strange tokens on, a query is compared with the likelier outliers. */
  private static final double PARTLY_STRANGE_QUERY = 0.15;

  /** From this share on, it is compared with all of them. */
  private static final double WHOLLY_STRANGE_QUERY = 0.65;

  /** With this share of outliers, the training did not have centroids for all that matter. */
  private static final double COMMON_OUTLIERS = 0.005;

  private OutlierPolicy() {}

  /** Returns the outliers' share of the tokens, as a multiple of the share that is common. */
  static double commonness(OutlierList outliers, IndexShape shape) {
    return (double) outliers.tokens() / (double) shape.tokens() / COMMON_OUTLIERS;
  }

  /**
   * Returns the first document whose outliers are worth comparing with the query, or the number of
   * documents if none are. The training gave its worst tokens centroids of their own, so the
   * outliers of documents that were added after it are the likelier to matter.
   */
  static int firstSuspect(
      OutlierList outliers, IndexShape shape, double strangeShare, boolean isRetry) {
    boolean areCommon = commonness(outliers, shape) > 1;
    if (strangeShare >= (areCommon ? PARTLY_STRANGE_QUERY : WHOLLY_STRANGE_QUERY)
        || (strangeShare > 0 && isRetry)) {
      return 0;
    }
    return strangeShare >= PARTLY_STRANGE_QUERY ? shape.base().learned() : shape.documents();
  }
}
