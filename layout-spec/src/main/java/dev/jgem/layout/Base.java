package dev.jgem.layout;

/**
 * The sizes of the files that are written once for a generation.
 *
 * @param documents the first documents, which the lookup, postings and graph files cover
 * @param learned the first documents, which were there when the codebook was trained
 * @param centroids k1, or 0 in an index that is not trained
 * @param clusters k2, or 0 in an index that is not trained
 * @param postings the distinct pairs of a document and a centroid in the postings file
 */
public record Base(int documents, int learned, int centroids, int clusters, long postings) {
  public static Base untrained(int documents) {
    return new Base(documents, 0, 0, 0, 0);
  }
}
