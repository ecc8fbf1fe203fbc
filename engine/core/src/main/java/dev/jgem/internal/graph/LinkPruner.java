package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;

/** Chooses the link that a document gives up when it has too many. */
record LinkPruner(DocumentMeans means, ClusterMemberships memberships, UpdateBridges bridges) {

  /**
   * The farthest neighbour that a walk can reach through a nearer one. Always dropping the farthest
   * would cut the long links, which are the ones that reach outliers.
   */
  int leastUseful(int document, NeighbourList neighbours) {
    neighbours.prefetch(means, memberships);
    for (int index = neighbours.size() - 1; index > 0; index--) {
      if (isCovered(document, neighbours, index)
          && !bridges.isBridge(document, neighbours, index)) {
        return index;
      }
    }
    return bridges.farthestSpare(document, neighbours);
  }

  private boolean isCovered(int document, NeighbourList neighbours, int index) {
    int far = neighbours.document(index);
    float direct = means.squaredDistance(document, far);
    for (int i = 0; i < index; i++) {
      if (means.squaredDistance(neighbours.document(i), far) <= direct) {
        return true;
      }
    }
    return false;
  }
}
