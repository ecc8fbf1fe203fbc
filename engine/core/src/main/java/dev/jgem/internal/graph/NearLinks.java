package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.Memberships;
import dev.jgem.internal.store.Ints;
import dev.jgem.layout.GraphLayout;
import java.lang.foreign.Arena;

/**
 * Lines 5 to 7 of Algorithm 2: adds links, and keeps each document within its limit of 2M. Any
 * thread may add, but only one at a time to the same document.
 */
final class NearLinks {
  private final Graph graph;
  private final DocumentMeans means;
  private final Memberships memberships;
  private final UpdateBridges bridges;
  private final int limit;

  /** The bits of each link's length, in the order of the graph's slots: nearest first. */
  private final Ints lengths;

  NearLinks(GraphInputs in, DocumentMeans means, UpdateBridges bridges, int m, Arena arena) {
    graph = in.graph();
    memberships = in.memberships();
    this.means = means;
    this.bridges = bridges;
    limit = GraphLayout.nearSlots(m);
    lengths = Ints.allocate(arena, (long) in.documents().count() * limit);
  }

  Neighbours newScratch() {
    return new Neighbours(limit + 1);
  }

  /** Replaces a document's links. */
  void set(int document, Neighbours neighbours) {
    for (int i = 0; i < neighbours.size(); i++) {
      graph.setNeighbour(document, i, neighbours.document(i));
      lengths.set((long) document * limit + i, Float.floatToRawIntBits(neighbours.distance(i)));
    }
    graph.setDegree(document, neighbours.size());
  }

  void add(int from, int to, float distance, Neighbours scratch) {
    scratch.clear();
    for (int i = 0; i < graph.degree(from); i++) {
      float length = Float.intBitsToFloat(lengths.get((long) from * limit + i));
      scratch.add(graph.neighbour(from, i), length);
    }
    scratch.add(to, distance);
    if (scratch.size() > limit) {
      scratch.remove(leastUseful(from, scratch));
    }
    set(from, scratch);
  }

  /**
   * The farthest neighbour that a walk can reach through a nearer one. Always dropping the farthest
   * would cut the long links, which are the ones that reach outliers.
   */
  private int leastUseful(int document, Neighbours neighbours) {
    neighbours.prefetch(means, memberships);
    for (int index = neighbours.size() - 1; index > 0; index--) {
      if (isCovered(document, neighbours, index)
          && !bridges.isBridge(document, neighbours, index)) {
        return index;
      }
    }
    return bridges.farthestSpare(document, neighbours);
  }

  private boolean isCovered(int document, Neighbours neighbours, int index) {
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
