package dev.jgem;

import dev.jgem.internal.results.DefaultIndexInfo;

/**
 * The settings and sizes of an index at one moment. For a folder of {@link Shards}, the counts of
 * documents, tokens and bytes are totals. Immutable.
 *
 * @see Index#info
 */
public sealed interface IndexInfo permits DefaultIndexInfo {
  /** Returns the format version of the index's files, or the lowest version among shards. */
  int formatVersion();

  /** Returns the number of documents, not counting deleted ones. */
  long documents();

  /** Returns the number of token vectors in the live documents, not counting padding. */
  long tokens();

  /** Returns the length of each token vector. */
  int dimensions();

  /** Returns how vectors are compared. */
  Metric metric();

  /** Returns how vectors are stored. */
  Storage storage();

  /**
   * Returns which graph the index has, or will have once it is trained. For shards that differ,
   * this is the first of their kinds in the order of {@link GraphKind}.
   */
  default GraphKind graph() {
    return GraphKind.FAST;
  }

  /**
   * Returns the size of the index's files in bytes. This excludes the write-ahead log, and the
   * sparse space that an open writer reserves at the ends of files.
   */
  long diskBytes();

  /**
   * Returns the number of centroids (k1 in the GEM paper), or 0 while the index is too small to
   * train. For shards, this describes the largest codebook.
   */
  int centroids();

  /**
   * Returns the number of clusters (k2 in the GEM paper), or 0 while the index is too small to
   * train. For shards, this describes the largest codebook.
   */
  int clusters();

  /** Returns the number of deleted or replaced documents, which take space until a compaction. */
  long deletedDocuments();

  /**
   * Returns the number of documents that maintenance has not yet linked into the graph. Searches
   * already find these documents.
   */
  long unlinkedDocuments();

  /** Returns the number of {@link Shards}, which is 1 for an ordinary index. */
  int shards();

  /**
   * Returns the number of tokens that lie too far from every centroid to be found through the
   * codebook, including tokens of deleted documents. A query that may match such tokens is compared
   * with them one by one, which takes longer.
   */
  default long outlierTokens() {
    return 0;
  }

  /**
   * Returns how badly the documents added since the last training fit the codebook. The result is
   * the mean squared distance of their tokens from their centroids, divided by the same measure for
   * the earlier documents. It is a little above 1 if the new documents resemble the earlier ones,
   * and much higher if they do not.
   *
   * @return the ratio, or the highest ratio among shards; NaN if the index lacks new or earlier
   *     documents, or has format version 1
   */
  default double recentErrorRatio() {
    return Double.NaN;
  }

  /** Returns whether the index has a codebook. If not, every search is exact. */
  default boolean trained() {
    return centroids() > 0;
  }
}
