package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.GraphLayout;
import java.lang.foreign.Arena;

/**
 * Lines 5 to 7 of Algorithm 2: adds links, and keeps each document within its limit of 2M. Any
 * thread may add, but only one at a time to the same document.
 */
final class NearLinks {
  private final ProximityGraph graph;
  private final LinkPruner pruning;
  private final int limit;

  /** The bits of each link's length, in the order of the graph's slots: nearest first. */
  private final OffHeapInts lengths;

  NearLinks(ProximityGraph graph, int documents, LinkPruner pruning, int m, Arena arena) {
    this.graph = graph;
    this.pruning = pruning;
    limit = GraphLayout.nearSlots(m);
    lengths = OffHeapInts.allocate(arena, (long) documents * limit);
  }

  NeighbourList newScratch() {
    return new NeighbourList(limit + 1);
  }

  /** Replaces a document's links. */
  void set(int document, NeighbourList neighbours) {
    for (int i = 0; i < neighbours.size(); i++) {
      graph.setNeighbour(document, i, neighbours.document(i));
      lengths.set((long) document * limit + i, Float.floatToRawIntBits(neighbours.distance(i)));
    }
    graph.setDegree(document, neighbours.size());
  }

  void add(int from, int to, float distance, NeighbourList scratch) {
    scratch.clear();
    for (int i = 0; i < graph.degree(from); i++) {
      float length = Float.intBitsToFloat(lengths.get((long) from * limit + i));
      scratch.add(graph.neighbour(from, i), length);
    }
    scratch.add(to, distance);
    if (scratch.size() > limit) {
      scratch.remove(pruning.leastUseful(from, scratch));
    }
    set(from, scratch);
  }
}
