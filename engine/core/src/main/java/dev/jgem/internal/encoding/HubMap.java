package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.ByteRows;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.RowBlock;
import java.lang.foreign.Arena;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A third level above a codebook's clusters. A <b>hub</b> is the centre of a large group of
 * centroids, and has a shortlist of the clusters that those centroids belong to. Shortlists
 * overlap. Most tokens have their nearest centroid in the shortlist of their nearest hub. Any
 * thread may use an instance.
 */
final class HubMap {
  /** The number of hubs, as a multiple of the square root of the number of clusters. */
  private static final int HUBS_PER_ROOT = 4;

  /** The length of a shortlist, in the same unit. */
  private static final int SHORTLIST_PER_ROOT = 2;

  private static final int ROUNDS = 4;

  /** The codebook's clusters, to which the shortlists refer. */
  final CentroidCells clusters;

  /** The hubs, labelled with their numbers. The nearest one has the highest score. */
  final BytePanel hubs;

  private final int[][] shortlists;
  private final double longestChunk;

  HubMap(Codebook codebook, CentroidCells clusters, BuildThreads parallel) {
    this.clusters = clusters;
    int dimensions = codebook.dimensions();
    int count = hubCount(clusters.count());
    KMeans groups =
        KMeans.fromRandomPoints(codebook.centroids().rows(), count, 0).iterate(ROUNDS, parallel);
    groups.centres.biasForNearest(count);
    ByteRows rows = Codebook.Centres.allocate(Arena.ofAuto(), count, dimensions).rows();
    ByteRowBlock row = new ByteRowBlock(1, dimensions);
    hubs = new BytePanel(count, dimensions);
    for (int hub = 0; hub < count; hub++) {
      rows.write(hub, groups.centres.values, hub);
      rows.copyTo(hub, 1, row, 0);
      row.bias[0] = groups.centres.bias[hub];
      hubs.set(hub, hub, row, 0);
    }
    longestChunk = Math.max(rows.longestChunk(), clusters.longestChunk());
    int[][] lists = new int[count][];
    int[] clusterOf = codebook.clusterOfEachCentroid();
    KeyBuckets members = KeyBuckets.of(groups.nearest, count);
    parallel.forEach(
        count,
        (worker, item) -> {
          int hub = (int) item;
          int[] votes = new int[clusters.count()];
          for (int i = 0; i < members.size(hub); i++) {
            votes[clusterOf[members.item(hub, i)]]++;
          }
          lists[hub] = shortlist(votes, scoreClusters(clusters, groups.centres, hub));
        });
    shortlists = lists;
  }

  private static int hubCount(int clusters) {
    return (int) (HUBS_PER_ROOT * Math.sqrt(clusters));
  }

  private static int shortlistLength(int clusters) {
    return Math.min(clusters, (int) (SHORTLIST_PER_ROOT * Math.sqrt(clusters)));
  }

  /** Returns about how many dot products a {@link HubSearch} takes for each token. */
  static double cost(Codebook codebook) {
    int clusters = codebook.clusterCount();
    return hubCount(clusters)
        + shortlistLength(clusters)
        + (double) HubSearch.PROBES * codebook.centroidCount() / clusters;
  }

  /** Returns each cluster's score for a hub, which is the higher the nearer the cluster is. */
  private static float[] scoreClusters(CentroidCells clusters, RowBlock hubs, int hub) {
    float[] centre = new float[clusters.centres.dimensions()];
    float[] scores = clusters.centreBiases.clone();
    for (int cluster = 0; cluster < scores.length; cluster++) {
      clusters.centres.read(cluster, 1, centre, 0);
      for (int d = 0; d < centre.length; d++) {
        scores[cluster] += centre[d] * hubs.values[hub * centre.length + d];
      }
    }
    return scores;
  }

  /** Returns the clusters that hold the most of a hub's centroids, and then the nearest others. */
  private static int[] shortlist(int[] votes, float[] scores) {
    return IntStream.range(0, votes.length)
        .boxed()
        .sorted(
            Comparator.<Integer>comparingInt(cluster -> -votes[cluster])
                .thenComparingDouble(cluster -> -scores[cluster]))
        .limit(shortlistLength(votes.length))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  int count() {
    return shortlists.length;
  }

  /** Returns a hub's clusters, which the caller must not change. All hubs have equally many. */
  int[] shortlist(int hub) {
    return shortlists[hub];
  }

  /** Returns the greatest norm of any chunk of the bytes of a hub, a cluster or a centroid. */
  double longestChunk() {
    return longestChunk;
  }
}
