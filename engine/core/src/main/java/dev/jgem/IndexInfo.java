package dev.jgem;

/**
 * What an index holds.
 *
 * @param formatVersion the version of its files' format
 * @param documents the number of documents, without deleted ones
 * @param tokens the number of their token vectors, without padding
 * @param dimensions the length of each token vector
 * @param metric how vectors are compared
 * @param storage how vectors are kept
 * @param diskBytes the size of its files, without the log and the holes that an open writer keeps
 * @param centroids the paper's k1, or 0 while the index is too small to train
 * @param clusters the paper's k2, or 0 while the index is too small to train
 * @param deletedDocuments deleted or replaced documents that take space until a compaction
 * @param unlinkedDocuments documents that searches find, but that are not in the graph yet
 * @param shards the number of its {@link Shards}, or 1
 */
public record IndexInfo(
    int formatVersion,
    long documents,
    long tokens,
    int dimensions,
    Metric metric,
    Storage storage,
    long diskBytes,
    int centroids,
    int clusters,
    long deletedDocuments,
    long unlinkedDocuments,
    int shards) {

  /** Returns whether the index has a codebook and a graph. Without them it scans exactly. */
  public boolean trained() {
    return centroids > 0;
  }
}
