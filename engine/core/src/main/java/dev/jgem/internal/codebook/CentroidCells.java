package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.RowBlock;

/**
 * A partition of the centroids, so that a token need only meet those of its nearest few cells.
 *
 * @param centres with the biases that make the nearest one score highest
 * @param centroids each cell's; an empty cell scores below all others
 */
record CentroidCells(int count, RowBlock centres, KeyBuckets centroids) {
  static final int PROBES = 8;

  private static final int ROUNDS = 4;

  /** The codebook's own clusters, which cost nothing to find. */
  static CentroidCells ofClusters(Codebook codebook) {
    int count = codebook.clusterCount();
    RowBlock centres = new RowBlock(count, codebook.dimensions());
    codebook.clusters().rows().read(0, count, centres.values, 0);
    centres.biasForNearest(count);
    return new CentroidCells(
        count, centres, KeyBuckets.of(codebook.clusterOfEachCentroid(), count));
  }

  /**
   * The cells for assigning many tokens. A token meets every cell and the centroids of a few, which
   * costs least when the two are as many. A large codebook has far more clusters than that.
   */
  static CentroidCells cheapest(Codebook codebook, BuildThreads parallel) {
    int best = (int) Math.ceil(Math.sqrt((double) PROBES * codebook.centroidCount()));
    if (codebook.clusterCount() <= 2 * best) {
      return ofClusters(codebook);
    }
    KMeans groups =
        KMeans.fromRandomPoints(codebook.centroids().rows(), best, 0).iterate(ROUNDS, parallel);
    KeyBuckets members = KeyBuckets.of(groups.nearest, best);
    RowBlock centres = groups.centres;
    centres.biasForNearest(best);
    for (int cell = 0; cell < best; cell++) {
      if (members.size(cell) == 0) {
        centres.bias[cell] = -Float.MAX_VALUE;
      }
    }
    return new CentroidCells(best, centres, members);
  }
}
