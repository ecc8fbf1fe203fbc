package dev.jgem.layout.records;

/**
 * The layout of the postings file. It starts with an int64 for each centroid, which is the number
 * of the centroid's first entry, and a last int64 that ends the last list. The entries follow. Each
 * is the int32 number of a document that has a token with that centroid, and each list is in
 * ascending order.
 */
public final class PostingsLayout {
  private PostingsLayout() {}

  public static long startAt(int centroid) {
    return 8L * centroid;
  }

  public static long entryAt(int centroids, long entry) {
    return startAt(centroids + 1) + 4 * entry;
  }
}
