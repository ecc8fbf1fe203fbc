package dev.jgem.layout;

/**
 * The sizes of the files that are written once for a generation.
 *
 * @param documents the first documents, which the lookup, postings and graph files cover
 * @param learned the first documents, which were there when the codebook was trained
 * @param centroids k1, or 0 in an index that is not trained
 * @param clusters k2, or 0 in an index that is not trained
 * @param postings the distinct pairs of a document and a centroid in the postings file
 * @param firstOriginal under compact storage, the first token that the originals file holds; 0 if
 *     there is no such file
 * @param learnedError the sum of the squared distances of the learned documents' tokens from their
 *     centroids, in working space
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

  /** The sizes of a generation whose postings and outliers are still to be written. */
  public static BaseSizes of(
      int documents, int learned, int centroids, int clusters, long firstOriginal) {
    return new BaseSizes(documents, learned, centroids, clusters, 0, firstOriginal, 0);
  }

  public BaseSizes withLists(long postingCount, double errorOfLearned) {
    return new BaseSizes(
        documents, learned, centroids, clusters, postingCount, firstOriginal, errorOfLearned);
  }
}
