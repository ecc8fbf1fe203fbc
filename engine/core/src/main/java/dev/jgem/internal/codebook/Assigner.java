package dev.jgem.internal.codebook;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.Panel;
import dev.jgem.internal.kernel.RowBlock;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds each token's nearest centroid among those of its nearest few clusters. It takes thousands
 * of tokens at once and sorts them by cluster, so that each cluster's centroids are fetched once.
 * For one thread at a time.
 */
final class Assigner {
  private static final int PROBES = 8;
  private static final int MAX_BATCH_FLOATS = 1 << 21;
  private static final int MAX_BATCH_TOKENS = 1 << 14;

  /** The tokens of a batch, in working space. The caller fills it. */
  final float[] rows;

  /** Their centroids, after {@link #assign}. */
  final int[] codes;

  private final Codebook codebook;
  private final RowBlock clusters;
  private final float[] centroidBiases;
  private final int probes;
  private final int[] probed;
  private final Buckets byCluster;
  private final float[] bestScores;
  private final Panel panel;
  private final RowBlock centroids;
  private final float[] scores;
  private final LaneTop top = new LaneTop();
  private final float[] laneBest = new float[Panel.WIDE];
  private final int[] laneRow = new int[Panel.WIDE];

  private Assigner(Codebook codebook, RowBlock clusters, float[] centroidBiases, int capacity) {
    this.codebook = codebook;
    this.clusters = clusters;
    this.centroidBiases = centroidBiases;
    int dimensions = codebook.dimensions();
    probes = Math.min(PROBES, codebook.clusterCount());
    rows = new float[capacity * dimensions];
    codes = new int[capacity];
    probed = new int[capacity * probes];
    byCluster = new Buckets(codebook.clusterCount(), probed.length);
    bestScores = new float[capacity];
    panel = new Panel(dimensions);
    centroids = new RowBlock(128, dimensions);
    scores = new float[Math.max(clusters.capacity(), centroids.capacity()) * Panel.WIDE];
  }

  /** One for each worker, sized for {@code tokens} in all. Batch size does not change a result. */
  static List<Assigner> perWorker(Codebook codebook, long tokens, int workers) {
    int dimensions = codebook.dimensions();
    RowBlock clusters = new RowBlock(codebook.clusterCount(), dimensions);
    codebook.clusters().rows().read(0, codebook.clusterCount(), clusters.values, 0);
    clusters.biasForNearest(codebook.clusterCount());
    float[] biases = codebook.nearestBiases();
    long heapShareFloats = Runtime.getRuntime().maxMemory() / 32 / workers;
    long fitting = Math.min(MAX_BATCH_FLOATS, heapShareFloats) / dimensions;
    long needed = Math.ceilDiv(tokens, workers);
    int capacity = Math.clamp(Math.min(fitting, needed), Panel.WIDE, MAX_BATCH_TOKENS);
    return Stream.generate(() -> new Assigner(codebook, clusters, biases, capacity))
        .limit(workers)
        .toList();
  }

  int capacity() {
    return codes.length;
  }

  void assign(int count) {
    for (int first = 0; first < count; first += Panel.WIDE) {
      probeClusters(first, Math.min(Panel.WIDE, count - first));
    }
    byCluster.fill(probed, count * probes);
    Arrays.fill(bestScores, 0, count, Float.NEGATIVE_INFINITY);
    for (int cluster = 0; cluster < codebook.clusterCount(); cluster++) {
      int end = byCluster.size(cluster) == 0 ? 0 : codebook.firstCentroid(cluster + 1);
      for (int from = codebook.firstCentroid(cluster); from < end; from += centroids.capacity()) {
        compare(cluster, from, Math.min(centroids.capacity(), end - from));
      }
    }
  }

  private void probeClusters(int first, int lanes) {
    panel.load(rows, first, lanes);
    Kernels.BEST.dots(panel, 0, clusters, codebook.clusterCount(), scores, 0, panel.width());
    Kernels.BEST.top(scores, codebook.clusterCount(), panel.width(), lanes, probes, top);
    for (int lane = 0; lane < lanes; lane++) {
      for (int rank = 0; rank < probes; rank++) {
        probed[(first + lane) * probes + rank] = top.row(lane, rank);
      }
    }
  }

  /** Compares the tokens that probe a cluster with {@code count} of its centroids. */
  private void compare(int cluster, int firstCentroid, int count) {
    codebook.centroids().rows().read(firstCentroid, count, centroids.values, 0);
    System.arraycopy(centroidBiases, firstCentroid, centroids.bias, 0, count);
    for (int first = 0; first < byCluster.size(cluster); first += Panel.WIDE) {
      int lanes = Math.min(Panel.WIDE, byCluster.size(cluster) - first);
      panel.reset(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        panel.set(lane, rows, byCluster.item(cluster, first + lane) / probes);
      }
      Kernels.BEST.dots(panel, 0, centroids, count, scores, 0, panel.width());
      Kernels.BEST.argMax(scores, count, panel.width(), laneBest, laneRow);
      for (int lane = 0; lane < lanes; lane++) {
        int token = byCluster.item(cluster, first + lane) / probes;
        if (laneBest[lane] > bestScores[token]) {
          bestScores[token] = laneBest[lane];
          codes[token] = firstCentroid + laneRow[lane];
        }
      }
    }
  }
}
