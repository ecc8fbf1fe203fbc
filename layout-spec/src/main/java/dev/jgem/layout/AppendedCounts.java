package dev.jgem.layout;

/**
 * The lengths of the files that grow. Within a generation, none ever falls.
 *
 * @param documents every document that the files hold, deleted or not
 * @param tokens the tokens of those
 * @param idBytes the length of their ids together, in UTF-8
 * @param metadataBytes the length of their metadata together
 * @param deletions the documents that were deleted or replaced
 * @param linked the first documents, which are in the graph
 * @param revisions the graph records that replace or follow those of the graph file
 * @param propertyBytes the length of every property that was set, superseded or not
 * @param outliers the records of the outliers file
 * @param recentError the sum of the squared distances from their centroids, in working space, of
 *     the tokens that the codebook was not trained on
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
    double recentError) {

  public static final AppendedCounts NONE = new AppendedCounts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  public AppendedCounts plusDocument(int moreTokens, int moreIdBytes, long moreMetadataBytes) {
    return plus(
        new AppendedCounts(1, moreTokens, moreIdBytes, moreMetadataBytes, 0, 0, 0, 0, 0, 0));
  }

  public AppendedCounts plusDeletion() {
    return plus(new AppendedCounts(0, 0, 0, 0, 1, 0, 0, 0, 0, 0));
  }

  public AppendedCounts plusLinks(int moreLinked, int moreRevisions) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, moreLinked, moreRevisions, 0, 0, 0));
  }

  public AppendedCounts plusProperties(long bytes) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, 0, 0, bytes, 0, 0));
  }

  public AppendedCounts plusFit(long outlierRecords, double moreRecentError) {
    return plus(new AppendedCounts(0, 0, 0, 0, 0, 0, 0, 0, outlierRecords, moreRecentError));
  }

  private AppendedCounts plus(AppendedCounts more) {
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
        recentError + more.recentError);
  }
}
