package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.RowBlock;

/**
 * A partition of the centroids into cells, so that a token need only be compared with the centroids
 * of its few nearest cells.
 *
 * @param centres the centre of each cell, with biases that give the nearest centre the highest
 *     score and an empty cell the lowest
 * @param centroids the centroids of each cell
 */
record CentroidCells(int count, RowBlock centres, KeyBuckets centroids) {
  /** The number of nearest cells whose centroids are compared with every token. */
  static final int PROBES = 8;

  private static final int ROUNDS = 4;

  /** Uses the codebook's clusters as the cells, which needs no training. */
  static CentroidCells ofClusters(Codebook codebook) {
    int count = codebook.clusterCount();
    RowBlock centres = new RowBlock(count, codebook.dimensions());
    codebook.clusters().rows().read(0, count, centres.values, 0);
    centres.biasForNearest(count);
    return new CentroidCells(
        count, centres, KeyBuckets.of(codebook.clusterOfEachCentroid(), count));
  }

  /**
   * Returns the cells that make assigning many tokens cheapest. A token is compared with every
   * cell's centre and with the centroids of {@link #PROBES} cells, and the total is smallest when
   * those two counts are equal. A large codebook has far more clusters than that optimum, so its
   * centroids are regrouped into fewer cells.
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
