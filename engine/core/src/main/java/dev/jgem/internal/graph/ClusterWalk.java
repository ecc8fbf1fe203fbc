package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.layout.records.ClusterLayout;

/**
 * A best-first walk over the links among one cluster's members, which finds the members that are
 * nearest to a new document. One thread at a time may use an instance.
 */
final class ClusterWalk {
  /** The distance that steers a walk. */
  interface Guide {
    /**
     * Returns the distance to a member. If that is at least {@code limit}, the result may be any
     * value that is at least {@code limit}.
     */
    float distance(int member, float limit);

    /** Announces the members whose distances are asked next, so that cache misses can overlap. */
    default void prefetch(int[] members, int count) {}
  }

  final GraphLinks graph;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final ClusterMemberships memberships;
  private final WalkMarks marks;
  private final NeighbourList beam;
  private final int[] frontier;

  ClusterWalk(GraphInputs in, GraphLinks graph, GraphSettings settings, WalkMarks marks) {
    this.graph = graph;
    this.marks = marks;
    memberships = in.memberships();
    beam = new NeighbourList(settings.efConstruction());
    frontier = new int[graph.slots()];
  }

  /**
   * Returns the nearest {@code width} members that the walk finds, in a list that is valid until
   * the next call. The list is empty if the cluster has no entry.
   */
  NeighbourList run(int cluster, int entry, int width, Guide guide) {
    beam.clear();
    if (entry == ClusterLayout.NO_ENTRY) {
      return beam;
    }
    marks.startWalk();
    marks.see(entry);
    beam.add(entry, guide.distance(entry, Float.POSITIVE_INFINITY));
    for (int next = 0; next < beam.size(); ) {
      int node = beam.document(next++);
      if (!marks.expand(node)) {
        continue;
      }
      int count = unseenMembers(node, cluster);
      guide.prefetch(frontier, count);
      for (int i = 0; i < count; i++) {
        float distance = guide.distance(frontier[i], beam.bar(width));
        if (distance < beam.bar(width)) {
          next = Math.min(next, beam.add(frontier[i], distance, width));
        }
      }
    }
    return beam;
  }

  /**
   * Puts a node's unseen neighbours in the cluster into {@link #frontier}, marks them as seen and
   * returns their number. The work is split into passes so that the cache misses overlap.
   */
  private int unseenMembers(int node, int cluster) {
    int degree = graph.copy(node, frontier);
    int sum = 0;
    for (int i = 0; i < degree; i++) {
      sum += memberships.count(frontier[i]);
    }
    int members = 0;
    for (int i = 0; i < degree; i++) {
      frontier[members] = frontier[i];
      members += memberships.contains(frontier[i], cluster) ? 1 : 0;
    }
    for (int i = 0; i < members; i++) {
      sum += marks.prefetch(frontier[i]);
    }
    touched = sum;
    int unseen = 0;
    for (int i = 0; i < members; i++) {
      if (marks.see(frontier[i])) {
        frontier[unseen++] = frontier[i];
      }
    }
    return unseen;
  }
}
