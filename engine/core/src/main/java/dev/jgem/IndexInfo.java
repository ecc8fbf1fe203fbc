package dev.jgem;

/** What an index held at one moment. */
public sealed interface IndexInfo permits DefaultIndexInfo {
  /** Returns the version of its files' format. */
  int formatVersion();

  /** Returns the number of documents, without deleted ones. */
  long documents();

  /** Returns the number of their token vectors, without padding. */
  long tokens();

  /** Returns the length of each token vector. */
  int dimensions();

  /** Returns how vectors are compared. */
  Metric metric();

  /** Returns how vectors are kept. */
  Storage storage();

  /** Returns the size of its files, without the log and the holes that an open writer keeps. */
  long diskBytes();

  /** Returns the paper's k1, or 0 while the index is too small to train. */
  int centroids();

  /** Returns the paper's k2, or 0 while the index is too small to train. */
  int clusters();

  /** Returns the deleted or replaced documents that take space until a compaction. */
  long deletedDocuments();

  /** Returns the documents that searches find, but that are not in the graph yet. */
  long unlinkedDocuments();

  /** Returns the number of its {@link Shards}, or 1. */
  int shards();

  /**
   * Returns the tokens that lie too far from the codebook to be found through it, with those of
   * deleted documents. Searches that may match them compare them one by one, which takes longer.
   */
  default long outlierTokens() {
    return 0;
  }

  /**
   * Returns how well the documents that were added since the last training fit the codebook: the
   * mean squared distance of their tokens from their centroids, over that of the documents before
   * them. It is a little above 1 for documents like those, and far more for others. Of several
   * shards it is the highest. It is NaN if the index lacks either kind of document, or is in format
   * version 1.
   */
  default double recentErrorRatio() {
    return Double.NaN;
  }

  /** Returns whether the index has a codebook and a graph. Without them it scans exactly. */
  default boolean trained() {
    return centroids() > 0;
  }
}
