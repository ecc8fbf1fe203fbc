package dev.jgem.internal.encoding;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.ShortPanel;
import java.util.function.IntUnaryOperator;

/**
 * Finds a near centroid for each token through a {@link HubMap}: first the nearest hub, then the
 * nearest clusters of its shortlist, then the nearest of their centroids. That takes a fraction of
 * the work of a {@link CellSearch}, but often misses the centroids of unusual tokens. One thread at
 * a time may use an instance.
 */
final class HubSearch {
  /** The most clusters whose centroids are compared with a token. */
  static final int PROBES = 4;

  private final HubMap map;
  private final TokenBatch batch;
  private final ProbeQueue probes;
  private final KeyBuckets tokensByHub;
  private final ShortPanel panel;
  private final ByteRowBlock centres;
  private final float[] scores;
  private final LaneTop nearestClusters = new LaneTop();

  HubSearch(HubMap map, TokenBatch batch) {
    this.map = map;
    this.batch = batch;
    CellProducts products = new RoundedCellProducts(map.clusters, batch.rounded);
    probes = new ProbeQueue(map.clusters.count(), products, batch, PROBES);
    tokensByHub = new KeyBuckets(map.count(), batch.capacity());
    panel = new ShortPanel(map.clusters.centres.dimensions());
    centres = new ByteRowBlock(map.shortlist(0).length, map.clusters.centres.dimensions());
    scores = new float[centres.capacity() * FloatPanel.WIDE];
  }

  /**
   * Sets the best centroids of the first {@code count} tokens of the batch, which have none yet.
   *
   * @param tokens the numbers from 0 to {@code count - 1}
   */
  void search(int[] tokens, int count) {
    Kernels.BEST.raiseBest(map.hubs, batch.rounded, tokens, count, batch.best);
    tokensByHub.fill(batch.best.labels, count);
    for (int token = 0; token < count; token++) {
      batch.forgetBest(token);
    }
    for (int hub = 0; hub < map.count(); hub++) {
      if (tokensByHub.size(hub) > 0) {
        queueProbes(hub);
      }
    }
    probes.run();
  }

  private void queueProbes(int hub) {
    int[] shortlist = map.shortlist(hub);
    IntUnaryOperator clusterOfRow = row -> shortlist[row];
    for (int row = 0; row < shortlist.length; row++) {
      map.clusters.centres.copyTo(shortlist[row], 1, centres, row);
      centres.bias[row] = map.clusters.centreBiases[shortlist[row]];
    }
    for (int first = 0; first < tokensByHub.size(hub); first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, tokensByHub.size(hub) - first);
      panel.reset(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        panel.set(lane, batch.rounded, tokensByHub.item(hub, first + lane));
      }
      Kernels.BEST.dots(panel, centres, shortlist.length, scores, 0);
      Kernels.BEST.top(scores, shortlist.length, panel.width(), lanes, PROBES, nearestClusters);
      for (int lane = 0; lane < lanes; lane++) {
        probes.add(tokensByHub.item(hub, first + lane), nearestClusters, lane, 0, clusterOfRow);
      }
    }
  }
}
