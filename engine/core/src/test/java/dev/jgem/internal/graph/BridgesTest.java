package dev.jgem.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.records.GraphLayout;
import java.lang.foreign.Arena;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BridgesTest {
  private static ClusterMemberships memberships(int[]... clusters) {
    ClusterMemberships memberships = ClusterMemberships.allocate(Arena.ofAuto(), clusters.length);
    for (int document = 0; document < clusters.length; document++) {
      for (int cluster : clusters[document]) {
        memberships.add(document, cluster);
      }
    }
    return memberships;
  }

  /** Returns a list in which each document's distance equals its number. */
  private static NeighbourList neighbours(int... documents) {
    NeighbourList neighbours = new NeighbourList(16);
    for (int document : documents) {
      neighbours.add(document, document);
    }
    return neighbours;
  }

  private static List<Integer> merge(
      boolean bridgeRule, int m, NeighbourList fresh, NeighbourList old) {
    // Document 0 is in clusters 0 to 3. Cluster 3 offers no candidate.
    ClusterMemberships memberships =
        memberships(new int[][] {{0, 1, 2, 3}, {0}, {0}, {0}, {1}, {1}, {2}});
    new UpdateBridges(memberships, new GraphSettings(GraphCode.FAST, m, 8, true, bridgeRule))
        .merge(0, fresh, old);
    return IntStream.range(0, old.size()).mapToObj(old::document).toList();
  }

  @Test
  void mergeKeepsEachNeighbourOnceIfAllFit() {
    assertThat(merge(true, 4, neighbours(2, 6), neighbours(1, 2, 4))).containsExactly(1, 2, 4, 6);
  }

  @Test
  void mergeNeverEvictsTheOnlyLinkIntoACluster() {
    assertThat(merge(true, 3, neighbours(1, 2, 3), neighbours(4, 5, 6))).containsExactly(1, 4, 6);
    assertThat(merge(false, 3, neighbours(1, 2, 3), neighbours(4, 5, 6))).containsExactly(1, 2, 3);
  }

  @Test
  void mergeRespectsTheLimitEvenIfEveryLinkIsABridge() {
    assertThat(merge(true, 2, neighbours(1), neighbours(4, 6))).containsExactly(1, 4);
  }

  @Test
  void repairConnectsEveryClusterEvenWhenAllNearSlotsAreFull() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      int[][] clusters = new int[200][];
      ProximityGraph graph = ProximityGraph.allocate(Arena.ofAuto(), 200, 2);
      for (int d = 0; d < 200; d++) {
        clusters[d] = random.ints(0, 12).distinct().limit(1 + random.nextInt(10)).toArray();
        for (int i = 0; i < GraphLayout.nearSlots(2); i++) {
          graph.link(d, random.nextInt(1 + 10 * seed));
        }
      }
      ClusterMemberships memberships = memberships(clusters);
      ClusterMembers members = new ClusterMembers(memberships, 12, Arena.ofAuto());
      ClusterReachability reachability =
          new ClusterReachability(graph, members, 200, Arena.ofAuto());
      for (int cluster = 0; cluster < 12; cluster++) {
        int entry = members.member(cluster, 0);
        assertThat(reachability.countUnreachable(cluster, entry))
            .isPositive()
            .isEqualTo(
                members.size(cluster) - reach(graph, memberships, cluster, entry, new HashSet<>()));
        reachability.repair(cluster, entry);
      }
      for (int cluster = 0; cluster < 12; cluster++) {
        assertThat(reach(graph, memberships, cluster, members.member(cluster, 0), new HashSet<>()))
            .isEqualTo(members.size(cluster));
      }
    }
  }

  private static int reach(
      ProximityGraph graph, ClusterMemberships in, int cluster, int node, Set<Integer> seen) {
    if (in.contains(node, cluster) && seen.add(node)) {
      for (int i = 0; i < graph.degree(node); i++) {
        reach(graph, in, cluster, graph.neighbour(node, i), seen);
      }
    }
    return seen.size();
  }
}
