package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.ClusterLayout;
import java.lang.foreign.Arena;

/**
 * Checks and restores the graph's guarantee: every member of a cluster can be reached from its
 * entry through members alone. For one thread at a time.
 */
public final class ClusterReachability {
  private static final int OUTSIDE = 0;
  private static final int UNREACHED = 1;
  private static final int REACHED = 2;

  /** Reached, and its one slot for this cluster's repair is taken. */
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

  /** Enters each cluster at its most central member, and makes all the others reachable. */
  static void restoreAll(
      ProximityGraph graph,
      ClusterMemberships memberships,
      ClusterTable clusters,
      DocumentMeans means,
      Arena arena) {
    ClusterMembers members = new ClusterMembers(memberships, clusters.count(), arena);
    ClusterReachability reachability =
        new ClusterReachability(graph, members, memberships.documents(), arena);
    for (int c = 0; c < clusters.count(); c++) {
      int cluster = c;
      clusters.setEntry(cluster, ClusterLayout.NO_ENTRY);
      if (members.size(cluster) > 0) {
        int entry = means.mostCentral(members.size(cluster), i -> members.member(cluster, i));
        clusters.setEntry(cluster, entry);
        reachability.repair(cluster, entry);
      }
    }
  }

  /** The number of a cluster's members that cannot be reached. */
  public int stranded(int cluster, int entry) {
    mark(cluster, UNREACHED);
    int reached = states.get(entry) == UNREACHED ? reachFrom(entry) : 0;
    mark(cluster, OUTSIDE);
    return members.size(cluster) - reached;
  }

  /**
   * Links each stranded member from its nearest reached neighbour, or else from the member repaired
   * last, which has not given a link yet. It removes none, so other clusters stay whole.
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
