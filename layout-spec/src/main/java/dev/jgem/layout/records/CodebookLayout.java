package dev.jgem.layout.records;

import static dev.jgem.layout.records.ScalarLayouts.toLine;

/**
 * The byte offsets of the sections of the codebook file, in order. The centroids of one cluster are
 * consecutive. The vectors after the mean are in working space, where a vector x is represented as
 * (x - mean) / scale.
 */
public record CodebookLayout(int dimensions, int centroids, int clusters) {
  private static final int CENTROIDS_PER_CLUSTER = 32;
  private static final int MAX_CLUSTERS = 1 << 16;

  /**
   * The largest k1 that the paper uses. With more centroids, encoding the tokens costs more than
   * the searches of the shards gain.
   */
  private static final int MAX_SHARED_CENTROIDS = 1 << 18;

  /**
   * Returns whether a corpus is large enough for a codebook. Below either limit, an exact scan is
   * about as fast as an approximate search.
   */
  public static boolean isWorthTraining(long documents, long tokens) {
    return documents >= 64 && tokens >= 16_384;
  }

  /**
   * Returns the paper's k1: 16 times the square root of the number of tokens, rounded down to a
   * power of two.
   */
  public static int defaultCentroids(long tokens) {
    return (int) Long.highestOneBit((long) (16 * Math.sqrt((double) tokens)));
  }

  /** Returns the default k1 of a codebook that the shards of a corpus share. */
  public static int sharedCentroids(long tokens) {
    return Math.min(defaultCentroids(tokens), MAX_SHARED_CENTROIDS);
  }

  /** Returns a k2 in proportion to k1, which gives the paper's 1,024 at its k1 of 32,768. */
  public static int defaultClusters(int centroids) {
    return Math.min(Math.ceilDiv(centroids, CENTROIDS_PER_CLUSTER), MAX_CLUSTERS);
  }

  /** Returns the offset of the scale, which is one float32. */
  public long scaleAt() {
    return 0;
  }

  /** Returns the offset of the mean, which has a float32 for each dimension. */
  public long meanAt() {
    return ScalarLayouts.LINE_BYTES;
  }

  /**
   * Returns the offset of the cluster starts: an int32 for each cluster that gives its first
   * centroid, and a last int32 that ends the last cluster.
   */
  public long clusterStartsAt() {
    return toLine(meanAt() + 4L * dimensions);
  }

  /**
   * Returns the offset of the centres: a vector of signed bytes for each cluster, and then one for
   * each centroid.
   */
  public long centresAt() {
    return toLine(clusterStartsAt() + 4L * (clusters + 1));
  }

  /** Returns the offset of the steps: a float32 for each centre, which multiplies its bytes. */
  public long stepsAt() {
    return toLine(centresAt() + (long) dimensions * (clusters + centroids));
  }

  /**
   * Returns the offset of the biases: a float32 for each centre, which is minus half the mean
   * squared norm of the centre's tokens.
   */
  public long biasesAt() {
    return toLine(stepsAt() + 4L * (clusters + centroids));
  }

  /** Returns the offset of the codewords: float32 values by subspace, codeword and dimension. */
  public long codewordsAt() {
    return toLine(biasesAt() + 4L * (clusters + centroids));
  }

  /** Returns the size of the codewords of one subspace. */
  public long subspaceBytes() {
    return 4L * TokenLayout.CODEWORDS * TokenLayout.SUBSPACE_DIMENSIONS;
  }

  public long bytes() {
    return codewordsAt() + subspaceBytes() * TokenLayout.subspaces(dimensions);
  }
}
