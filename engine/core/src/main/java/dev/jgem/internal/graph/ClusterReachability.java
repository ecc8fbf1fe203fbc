package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.ClusterLayout;
import java.lang.foreign.Arena;

/**
 * Checks and restores the graph's invariant: every member of a cluster can be reached from the
 * cluster's entry point by a path that visits only members. One thread at a time may use an
 * instance.
 */
public final class ClusterReachability {
  private static final int OUTSIDE = 0;
  private static final int UNREACHED = 1;
  private static final int REACHED = 2;

  /** The state of a reached member that has used its one repair slot for the current cluster. */
  private static final int SPENT = 3;

  private final ProximityGraph graph;
  private final ClusterMembers members;
  private final OffHeapInts states;
  private final OffHeapInts stack;

  public ClusterReachability(
      ProximityGraph graph, ClusterMembers members, int documents, Arena arena) {
    this.graph = graph;
    this.members = members;
    states = OffHeapInts.allocate(arena, documents);
    stack = OffHeapInts.allocate(arena, documents);
  }

  /**
   * Chooses each cluster's entry point, and adds links until all other members are reachable from
   * there.
   */
  static void restoreAll(
      ProximityGraph graph,
      ClusterMemberships memberships,
      ClusterTable clusters,
      Linker linker,
      Arena arena) {
    ClusterMembers members = new ClusterMembers(memberships, clusters.count(), arena);
    ClusterReachability reachability =
        new ClusterReachability(graph, members, memberships.documents(), arena);
    for (int c = 0; c < clusters.count(); c++) {
      int cluster = c;
      clusters.setEntry(cluster, ClusterLayout.NO_ENTRY);
      if (members.size(cluster) > 0) {
        int entry = linker.chooseEntry(members.size(cluster), i -> members.member(cluster, i));
        clusters.setEntry(cluster, entry);
        reachability.repair(cluster, entry);
      }
    }
  }

  /** Returns the number of a cluster's members that cannot be reached from {@code entry}. */
  public int countUnreachable(int cluster, int entry) {
    mark(cluster, UNREACHED);
    int reached = states.get(entry) == UNREACHED ? reachFrom(entry) : 0;
    mark(cluster, OUTSIDE);
    return members.size(cluster) - reached;
  }

  /**
   * Adds a link to each unreachable member. The link starts at the member's nearest neighbour that
   * is reachable and still has its repair slot. If there is none, it starts at the member repaired
   * last (at first, the entry point), whose slot is always unused. No link is removed, so other
   * clusters stay connected.
   */
  void repair(int cluster, int entry) {
    mark(cluster, UNREACHED);
    reachFrom(entry);
    int last = entry;
    for (int i = 0; i < members.size(cluster); i++) {
      int member = members.member(cluster, i);
      if (states.get(member) == UNREACHED) {
        int donor = donorFor(member, last);
        graph.link(donor, member);
        states.set(donor, SPENT);
        reachFrom(member);
        last = member;
      }
    }
    mark(cluster, OUTSIDE);
  }

  private int donorFor(int member, int fallback) {
    for (int i = 0; i < graph.degree(member); i++) {
      if (states.get(graph.neighbour(member, i)) == REACHED) {
        return graph.neighbour(member, i);
      }
    }
    return fallback;
  }

  private int reachFrom(int start) {
    int reached = 0;
    int size = 0;
    states.set(start, REACHED);
    stack.set(size++, start);
    for (; size > 0; reached++) {
      int node = stack.get(--size);
      for (int i = 0; i < graph.degree(node); i++) {
        int neighbour = graph.neighbour(node, i);
        if (states.get(neighbour) == UNREACHED) {
          states.set(neighbour, REACHED);
          stack.set(size++, neighbour);
        }
      }
    }
    return reached;
  }

  private void mark(int cluster, int state) {
    for (int i = 0; i < members.size(cluster); i++) {
      states.set(members.member(cluster, i), state);
    }
  }
}
