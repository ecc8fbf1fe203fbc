package dev.jgem.internal.graph;

import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The candidate neighbours that {@link MemberScan} finds before a build links any document. For
 * each document and each of its clusters, they are the members with the nearest means among those
 * that will be linked earlier. Members past {@link GraphSettings#scanned} in a very large cluster
 * get no candidates here, and find theirs by a graph walk.
 */
final class ScannedNeighbours implements MeanLinker.Prepared {
  private final ClusterMemberships memberships;
  private final GraphSettings settings;
  private final int stride;

  /** The candidate lists. Each slot holds a document's number plus one, so that 0 ends a list. */
  private final OffHeapInts slots;

  private ScannedNeighbours(ClusterMemberships memberships, GraphSettings settings, Arena arena) {
    this.memberships = memberships;
    this.settings = settings;
    stride =
        IntStream.rangeClosed(1, MAX_MEMBERSHIPS)
            .map(r -> r * settings.candidates(r))
            .max()
            .orElseThrow();
    slots = OffHeapInts.allocate(arena, (long) stride * memberships.documents());
  }

  /**
   * Scans every cluster in parallel, for documents that will be linked in the given {@code order}.
   */
  static ScannedNeighbours of(
      ClusterMemberships memberships,
      int clusters,
      OffHeapInts order,
      DocumentMeans means,
      GraphSettings settings,
      BuildThreads parallel,
      Arena arena) {
    ScannedNeighbours found = new ScannedNeighbours(memberships, settings, arena);
    try (Arena scratch = Arena.ofShared()) {
      ClusterMembers members = new ClusterMembers(memberships, clusters, order::get, scratch);
      List<MemberScan> scans = parallel.perWorker(() -> new MemberScan(means, members, found));
      parallel.forEach(
          "finding neighbours",
          clusters,
          (worker, item) -> {
            int cluster = (int) item;
            scans.get(worker).run(cluster, Math.min(members.size(cluster), settings.scanned()));
          });
    }
    return found;
  }

  int wanted(int document) {
    return settings.candidates(memberships.count(document));
  }

  int mostWanted() {
    return settings.candidates(1);
  }

  void set(int document, int cluster, NeighbourList nearest) {
    long at = start(document, memberships.rankOf(document, cluster));
    for (int i = 0; i < nearest.size(); i++) {
      slots.set(at + i, nearest.document(i) + 1);
    }
  }

  @Override
  public int copy(int document, int rank, int[] out) {
    long at = start(document, rank);
    int wanted = wanted(document);
    int count = 0;
    for (; count < wanted && slots.get(at + count) != 0; count++) {
      out[count] = slots.get(at + count) - 1;
    }
    return count;
  }

  private long start(int document, int rank) {
    return (long) document * stride + (long) rank * wanted(document);
  }
}
