package dev.jgem.layout;

/**
 * The counts that give the lengths of the append-only files. Within a generation, no count ever
 * decreases.
 *
 * @param documents the number of stored documents, including deleted ones
 * @param tokens the number of tokens in the stored documents
 * @param idBytes the total length of their ids, in UTF-8
 * @param metadataBytes the total length of their metadata
 * @param deletions the number of documents that were deleted or replaced
 * @param linked how many documents, counted from the first, are linked into the graph
 * @param revisions the number of records in the revisions file, which replace or add to the records
 *     of the graph file
 * @param propertyBytes the total length of all properties that were set, including superseded ones
 * @param outliers the number of records in the outliers file
 * @param recentError the summed squared distance between token and centroid, in working space, over
 *     the documents that were added after the codebook was trained
 * @param drifted the number of records in the drift file
 * @param pairBytes the total length of the training pairs
 * @param updateBytes the total length of the records that replace documents' metadata
 */
public record AppendedCounts(
    int documents,
    long tokens,
    long idBytes,
    long metadataBytes,
    int deletions,
    int linked,
    int revisions,
    long propertyBytes,
    long outliers,
    double recentError,
    int drifted,
    long pairBytes,
    long updateBytes) {

  public static final AppendedCounts NONE =
      new AppendedCounts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  /** Returns the counts of a corpus that has only these documents, and was never changed. */
  public static AppendedCounts ofDocuments(
      int documents, long tokens, long idBytes, long metadataBytes) {
    return new AppendedCounts(documents, tokens, idBytes, metadataBytes, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  }

  public AppendedCounts plusDocument(int moreTokens, int moreIdBytes, long moreMetadataBytes) {
    return plus(ofDocuments(1, moreTokens, moreIdBytes, moreMetadataBytes));
  }

  public AppendedCounts plusDeletion() {
    return plus(new AppendedCounts(0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0));
  }

  public AppendedCounts plusLinks(int moreLinked, int moreRevisions) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, moreLinked, moreRevisions, 0, 0, 0, 0, 0, 0));
  }

  public AppendedCounts plusProperties(long bytes) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, 0, 0, bytes, 0, 0, 0, 0, 0));
  }

  public AppendedCounts plusMisfits(long outlierRecords, double moreRecentError, int moreDrifted) {
    return plus(
        new AppendedCounts(
            0, 0, 0, 0, 0, 0, 0, 0, outlierRecords, moreRecentError, moreDrifted, 0, 0));
  }

  public AppendedCounts plusPairs(long bytes) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, bytes, 0));
  }

  public AppendedCounts plusUpdates(long bytes) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, bytes));
  }

  public AppendedCounts plus(AppendedCounts more) {
    return new AppendedCounts(
        documents + more.documents,
        tokens + more.tokens,
        idBytes + more.idBytes,
        metadataBytes + more.metadataBytes,
        deletions + more.deletions,
        linked + more.linked,
        Math.addExact(revisions, more.revisions),
        propertyBytes + more.propertyBytes,
        outliers + more.outliers,
        recentError + more.recentError,
        drifted + more.drifted,
        pairBytes + more.pairBytes,
        updateBytes + more.updateBytes);
  }
}
