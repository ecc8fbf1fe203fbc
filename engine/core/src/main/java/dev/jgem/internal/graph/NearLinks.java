package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.GraphLayout;
import java.lang.foreign.Arena;

/**
 * Adds links during a build, and prunes them to keep each document within its limit of 2M (lines 5
 * to 7 of the paper's Algorithm 2). Several threads may add links at once, provided that they
 * modify different documents.
 */
final class NearLinks {
  private final ProximityGraph graph;
  private final int limit;

  /** The distance of each link as float bits, in the order of the graph's slots (nearest first). */
  private final OffHeapInts lengths;

  NearLinks(ProximityGraph graph, int documents, int m, Arena arena) {
    this.graph = graph;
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

  void add(int from, int to, float distance, Linker linker, NeighbourList scratch) {
    scratch.clear();
    for (int i = 0; i < graph.degree(from); i++) {
      float length = Float.intBitsToFloat(lengths.get((long) from * limit + i));
      scratch.add(graph.neighbour(from, i), length);
    }
    scratch.add(to, distance);
    if (scratch.size() > limit) {
      scratch.remove(linker.leastUseful(from, scratch));
    }
    set(from, scratch);
  }
}
