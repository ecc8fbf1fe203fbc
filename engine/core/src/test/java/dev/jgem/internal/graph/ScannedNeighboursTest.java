package dev.jgem.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.Fixtures;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.GraphCode;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScannedNeighboursTest {
  @ParameterizedTest
  @CsvSource({"1, 1, 80", "33, 1, 80", "513, 1, 80", "1100, 3, 80", "300, 12, 5", "450, 1, 1"})
  void findsTheNearestEarlierMembersAsSortingDoes(int count, int clusters, int ef) {
    Random random = new Random(count);
    HalfRows means = Fixtures.gaussian(count, 16, random);
    ClusterMemberships memberships = ClusterMemberships.allocate(Arena.ofAuto(), count);
    List<Integer> order = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    for (int document : order) {
      random
          .ints(0, clusters)
          .distinct()
          .limit(1 + random.nextInt(Math.min(10, clusters)))
          .forEach(cluster -> memberships.add(document, cluster));
    }
    Collections.shuffle(order, random);
    GraphSettings settings = new GraphSettings(GraphCode.FAST, 8, ef, true, true);
    ScannedNeighbours scanned = scan(means, memberships, clusters, order, settings);

    for (int cluster = 0; cluster < clusters; cluster++) {
      List<Integer> earlier = new ArrayList<>();
      for (int document : order) {
        int rank = memberships.rankOf(document, cluster);
        if (rank >= 0) {
          float[] own = Fixtures.row(means, document);
          ToDoubleFunction<Integer> distance = d -> Fixtures.distance(own, Fixtures.row(means, d));
          int wanted =
              earlier.size() < settings.scanned()
                  ? settings.candidates(memberships.count(document))
                  : 0;
          List<Integer> found = found(scanned, document, rank);
          assertThat(earlier).containsAll(found);
          assertThat(found.stream().mapToDouble(distance).toArray())
              .containsExactly(
                  earlier.stream().mapToDouble(distance).sorted().limit(wanted).toArray(),
                  within(1e-5));
          earlier.add(document);
        }
      }
    }
  }

  @Test
  void identicalDocumentsChooseTheLatestEarlierMembers() {
    ClusterMemberships memberships = ClusterMemberships.allocate(Arena.ofAuto(), 600);
    List<Integer> order = IntStream.range(0, 600).boxed().toList();
    order.forEach(document -> memberships.add(document, 0));
    HalfRows zeros = HalfRows.allocate(Arena.ofAuto(), 600, 16);
    ScannedNeighbours scanned =
        scan(zeros, memberships, 1, order, new GraphSettings(GraphCode.FAST, 2, 80, true, true));

    assertThat(found(scanned, 513, 0)).containsExactly(512, 511, 510);
  }

  private static List<Integer> found(ScannedNeighbours scanned, int document, int rank) {
    int[] out = new int[scanned.mostWanted()];
    return Arrays.stream(out, 0, scanned.copy(document, rank, out)).boxed().toList();
  }

  private static ScannedNeighbours scan(
      HalfRows means,
      ClusterMemberships memberships,
      int clusters,
      List<Integer> order,
      GraphSettings settings) {
    OffHeapInts positions = OffHeapInts.allocate(Arena.ofAuto(), order.size());
    for (int i = 0; i < order.size(); i++) {
      positions.set(i, order.get(i));
    }
    DocumentMeans rows = new DocumentMeans(means, (document, keptRow) -> document);
    try (BuildThreads parallel = Fixtures.threads(2)) {
      return ScannedNeighbours.of(
          memberships, clusters, positions, rows, settings, parallel, Arena.ofAuto());
    }
  }
}
