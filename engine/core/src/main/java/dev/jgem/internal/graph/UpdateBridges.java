package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;

/**
 * The paper's Algorithm 3, which merges a document's neighbours from one more cluster into those
 * already found. The merge keeps the nearest M neighbours, but preserves a link into each of the
 * document's clusters. The class has no mutable state, so any thread may call it.
 */
final class UpdateBridges {
  private final ClusterMemberships memberships;
  private final GraphSettings settings;

  UpdateBridges(ClusterMemberships memberships, GraphSettings settings) {
    this.memberships = memberships;
    this.settings = settings;
  }

  /**
   * Merges {@code fresh} (the paper's C_new) into {@code all}, which holds C_old before the call
   * and C_final after it.
   */
  void merge(int document, NeighbourList fresh, NeighbourList all) {
    for (int i = 0; i < fresh.size(); i++) {
      if (all.indexOf(fresh.document(i)) < 0) {
        all.add(fresh.document(i), fresh.distance(i));
      }
    }
    // The paper truncates to M and then swaps a link back in for each cluster that lost all its
    // links, which can evict another cluster's only link. Skipping such links while truncating
    // avoids that.
    while (all.size() > settings.m()) {
      all.remove(farthestSpare(document, all));
    }
  }

  /**
   * Returns the index of the farthest neighbour that is not a bridge, or of the farthest neighbour
   * if all are bridges.
   */
  int farthestSpare(int document, NeighbourList neighbours) {
    for (int index = neighbours.size() - 1; index >= 0; index--) {
      if (!isBridge(document, neighbours, index)) {
        return index;
      }
    }
    return neighbours.size() - 1;
  }

  /**
   * Returns whether a neighbour is a bridge: the document's only link into one of its clusters. The
   * result is always false if the bridge rule is off.
   */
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
