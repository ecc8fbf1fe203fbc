package dev.jgem.internal.search;

import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.layout.IndexShape;

/**
 * Decides which documents' outliers are worth comparing with a query. The decision depends on the
 * query's share of strange tokens, since only a strange token can lie near an outlier.
 */
final class OutlierPolicy {
  /**
   * From this share of strange tokens on, a query is compared with the outliers of the documents
   * added after the training, or with all outliers if outliers are common.
   */
  private static final double PARTLY_STRANGE_QUERY = 0.15;

  /** From this share of strange tokens on, a query is compared with all outliers. */
  private static final double WHOLLY_STRANGE_QUERY = 0.65;

  /**
   * Outliers are common if they exceed this share of the tokens. The training then had too few
   * centroids to cover all the tokens that matter.
   */
  private static final double COMMON_OUTLIERS = 0.005;

  private OutlierPolicy() {}

  /** Returns the outliers' share of all tokens, scaled so that over 1 means they are common. */
  static double commonness(OutlierList outliers, IndexShape shape) {
    return (double) outliers.tokens() / (double) shape.tokens() / COMMON_OUTLIERS;
  }

  /**
   * Returns the document from which on outliers are worth comparing with the query, or the number
   * of documents if none are. The training gave centroids of their own to the tokens that fitted
   * worst, so the outliers of documents that were added later are more likely to matter. On a
   * retry, one strange token is enough to compare all outliers.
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
