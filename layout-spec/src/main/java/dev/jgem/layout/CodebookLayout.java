package dev.jgem.layout;

import static dev.jgem.layout.ScalarLayouts.toLine;

/**
 * The sections of the codebook file, in order. All but the first two are in working space, where a
 * vector x stands as (x - mean) / scale. The centroids of one cluster are consecutive.
 */
public record CodebookLayout(int dimensions, int centroids, int clusters) {
  private static final int CENTROIDS_PER_CLUSTER = 32;
  private static final int MAX_CLUSTERS = 1 << 16;

  /** The paper's largest. Past it, encoding a token costs more than the shards' searches gain. */
  private static final int MAX_SHARED_CENTROIDS = 1 << 18;

  /**
   * Below either of these sizes, an exact scan is about as fast as a search of the index would be.
   */
  public static boolean isWorthTraining(long documents, long tokens) {
    return documents >= 64 && tokens >= 16_384;
  }

  /** The paper's k1: the power of two at or below 16 times the root of the number of tokens. */
  public static int defaultCentroids(long tokens) {
    return (int) Long.highestOneBit((long) (16 * Math.sqrt((double) tokens)));
  }

  /** The k1 of a codebook that the shards of a corpus share. */
  public static int sharedCentroids(long tokens) {
    return Math.min(defaultCentroids(tokens), MAX_SHARED_CENTROIDS);
  }

  /** A k2 that gives the paper's 1,024 clusters at its 32,768 centroids. */
  public static int defaultClusters(int centroids) {
    return Math.min(Math.ceilDiv(centroids, CENTROIDS_PER_CLUSTER), MAX_CLUSTERS);
  }

  /** One float32. */
  public long scaleAt() {
    return 0;
  }

  /** A float32 for each dimension. */
  public long meanAt() {
    return ScalarLayouts.LINE_BYTES;
  }

  /** An int32 for each cluster and one more: its first centroid. */
  public long clusterStartsAt() {
    return toLine(meanAt() + 4L * dimensions);
  }

  /** A vector of signed bytes for each cluster, then one for each centroid. */
  public long centresAt() {
    return toLine(clusterStartsAt() + 4L * (clusters + 1));
  }

  /** A float32 for each of those vectors, by which its bytes are multiplied. */
  public long stepsAt() {
    return toLine(centresAt() + (long) dimensions * (clusters + centroids));
  }

  /** A float32 for each cluster, then each centroid: minus half its tokens' mean squared norm. */
  public long biasesAt() {
    return toLine(stepsAt() + 4L * (clusters + centroids));
  }

  /** Float32 values indexed by subspace, codeword and dimension. */
  public long codewordsAt() {
    return toLine(biasesAt() + 4L * (clusters + centroids));
  }

  /** The size of the codewords of one subspace. */
  public long subspaceBytes() {
    return 4L * TokenLayout.CODEWORDS * TokenLayout.SUBSPACE_DIMENSIONS;
  }

  public long bytes() {
    return codewordsAt() + subspaceBytes() * TokenLayout.subspaces(dimensions);
  }
}
