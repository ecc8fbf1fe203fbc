package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;

/**
 * Finds candidate neighbours by comparing the mean of each member of a cluster with the means of
 * all earlier members. The scan is a matrix product, so it is exact, and it is cheaper than a graph
 * walk, which misses the cache at every step. One thread at a time may use an instance.
 */
final class MemberScan {
  /** The number of members scanned together, which share one read of the earlier members' means. */
  private static final int GROUP = 16 * FloatPanel.WIDE;

  private final DocumentMeans means;
  private final ClusterMembers members;
  private final ScannedNeighbours out;
  private final RowBlock block;
  private final FloatPanel[] panels = new FloatPanel[GROUP / FloatPanel.WIDE];
  private final float[] scores = new float[GROUP * FloatPanel.WIDE];
  private final NeighbourList[] nearest = new NeighbourList[GROUP];
  private final int[] wanted = new int[GROUP];

  /** For each member of the group, the score that an earlier member must beat to be a candidate. */
  private final float[] bars = new float[GROUP];

  MemberScan(DocumentMeans means, ClusterMembers members, ScannedNeighbours out) {
    this.means = means;
    this.members = members;
    this.out = out;
    block = new RowBlock(GROUP, means.width());
    Arrays.setAll(panels, i -> new FloatPanel(means.width()));
    Arrays.setAll(nearest, i -> new NeighbourList(out.mostWanted()));
  }

  /** Finds the nearest earlier members for each of the first {@code count} members of a cluster. */
  void run(int cluster, int count) {
    for (int first = 0; first < count; first += GROUP) {
      scanGroup(cluster, first, Math.min(GROUP, count - first));
    }
  }

  private void scanGroup(int cluster, int first, int count) {
    fetch(cluster, first, count);
    for (int i = 0; i < count; i += FloatPanel.WIDE) {
      panels[i / FloatPanel.WIDE].load(block.values, i, Math.min(FloatPanel.WIDE, count - i));
    }
    for (int i = 0; i < count; i++) {
      nearest[i].clear();
      wanted[i] = out.wanted(members.member(cluster, first + i));
      bars[i] = Float.NEGATIVE_INFINITY;
    }
    // Scan backwards, so that identical documents form a chain instead of all choosing the same
    // first few members.
    for (int from = first; from >= 0; from -= GROUP) {
      if (from < first) {
        fetch(cluster, from, GROUP);
      }
      for (int i = 0; i < count; i += FloatPanel.WIDE) {
        compare(cluster, from, i, first + i);
      }
    }
    for (int i = 0; i < count; i++) {
      out.set(members.member(cluster, first + i), cluster, nearest[i]);
    }
  }

  private void fetch(int cluster, int first, int count) {
    for (int i = 0; i < count; i++) {
      means.read(members.member(cluster, first + i), block.values, i);
    }
    block.biasForNearest(count);
  }

  /**
   * Compares the fetched block, which starts at member {@code from}, with one panel of the group.
   * The panel starts at position {@code slot} of the group, which is member {@code firstMember} of
   * the cluster.
   */
  private void compare(int cluster, int from, int slot, int firstMember) {
    FloatPanel panel = panels[slot / FloatPanel.WIDE];
    int lanes = panel.count();
    int rows = Math.min(GROUP, firstMember + lanes - from);
    Kernels.BEST.dots(panel, block, rows, scores, 0, panel.width());
    for (int row = rows - 1; row >= 0; row--) {
      int at = row * panel.width();
      for (int lane = Math.max(0, from + row + 1 - firstMember); lane < lanes; lane++) {
        if (scores[at + lane] > bars[slot + lane]) {
          offer(slot + lane, members.member(cluster, from + row), scores[at + lane]);
        }
      }
    }
  }

  /** The nearer a document is, the higher its score. The lists need no more than that order. */
  private void offer(int slot, int document, float score) {
    nearest[slot].add(document, -score, wanted[slot]);
    bars[slot] = -nearest[slot].bar(wanted[slot]);
  }
}
