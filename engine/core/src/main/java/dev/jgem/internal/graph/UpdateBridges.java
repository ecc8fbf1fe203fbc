package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;

/**
 * Algorithm 3: merges a document's neighbours from one more cluster with those that it has, keeping
 * the nearest M and a link into each of its clusters. Stateless.
 */
final class UpdateBridges {
  private final ClusterMemberships memberships;
  private final GraphSettings settings;

  UpdateBridges(ClusterMemberships memberships, GraphSettings settings) {
    this.memberships = memberships;
    this.settings = settings;
  }

  /** Turns {@code all} from the listing's C old into its C final. */
  void merge(int document, NeighbourList fresh, NeighbourList all) {
    for (int i = 0; i < fresh.size(); i++) {
      if (all.indexOf(fresh.document(i)) < 0) {
        all.add(fresh.document(i), fresh.distance(i));
      }
    }
    // The listing cuts to M and then swaps a link back in for each lost cluster, which can evict
    // another cluster's only link. Passing over such links on the way down cannot.
    while (all.size() > settings.m()) {
      all.remove(farthestSpare(document, all));
    }
  }

  /** The farthest neighbour that is not a bridge, or the farthest of all if each is one. */
  int farthestSpare(int document, NeighbourList neighbours) {
    for (int index = neighbours.size() - 1; index >= 0; index--) {
      if (!isBridge(document, neighbours, index)) {
        return index;
      }
    }
    return neighbours.size() - 1;
  }

  /** Whether a neighbour is the document's only link into one of its clusters. */
  boolean isBridge(int document, NeighbourList neighbours, int index) {
    for (int rank = 0; settings.bridgeRule() && rank < memberships.count(document); rank++) {
      int cluster = memberships.cluster(document, rank);
      if (memberships.contains(neighbours.document(index), cluster)
          && !hasAnother(neighbours, index, cluster)) {
        return true;
      }
    }
    return false;
  }

  private boolean hasAnother(NeighbourList neighbours, int except, int cluster) {
    for (int i = 0; i < neighbours.size(); i++) {
      if (i != except && memberships.contains(neighbours.document(i), cluster)) {
        return true;
      }
    }
    return false;
  }
}
