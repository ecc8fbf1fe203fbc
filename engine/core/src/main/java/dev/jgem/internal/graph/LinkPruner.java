package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;

/** Chooses which link to drop when a document has too many. */
record LinkPruner(DocumentMeans means, ClusterMemberships memberships, UpdateBridges bridges) {

  /**
   * Returns the index of the neighbour to drop: the farthest one that is covered and is not a
   * bridge. A neighbour is covered if some nearer neighbour is at least as close to it as the
   * document is, so that a walk can probably reach it that way. If no neighbour qualifies, {@link
   * UpdateBridges#farthestSpare} decides.
   *
   * <p>Always dropping the farthest neighbour would cut the long links, which are the ones that
   * reach isolated documents.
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
