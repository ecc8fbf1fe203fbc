package dev.jgem.layout;

/**
 * The counts that give the sizes of the files that are written only once, when a generation begins.
 *
 * @param documents how many documents, counted from the first, the lookup, postings and graph files
 *     cover
 * @param learned how many documents, counted from the first, existed when the codebook was trained
 * @param centroids the number of centroids (k1), or 0 if the index is not trained
 * @param clusters the number of clusters (k2), or 0 if the index is not trained
 * @param postings the number of entries in the postings file, one for each distinct pair of a
 *     document and a centroid
 * @param firstOriginal under compact storage, the first token that the originals file holds; 0 if
 *     there is no such file
 * @param learnedError the summed squared distance between token and centroid, in working space,
 *     over the {@code learned} documents
 */
public record BaseSizes(
    int documents,
    int learned,
    int centroids,
    int clusters,
    long postings,
    long firstOriginal,
    double learnedError) {
  public static BaseSizes untrained(int documents) {
    return of(documents, 0, 0, 0, 0);
  }

  /** Returns the sizes of a generation whose postings and outliers are not written yet. */
  public static BaseSizes of(
      int documents, int learned, int centroids, int clusters, long firstOriginal) {
    return new BaseSizes(documents, learned, centroids, clusters, 0, firstOriginal, 0);
  }

  public BaseSizes withPostingsAndError(long postingCount, double errorOfLearned) {
    return new BaseSizes(
        documents, learned, centroids, clusters, postingCount, firstOriginal, errorOfLearned);
  }
}
