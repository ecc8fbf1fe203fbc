package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import java.util.Arrays;

/**
 * Compares the mean of each member of a cluster with those of all members before it. As a matrix
 * product that is exact, and cheaper than a walk, each of whose steps misses the cache. For one
 * thread at a time.
 */
final class MemberScan {
  /** Members that share one fetch of the earlier ones. */
  private static final int GROUP = 4 * FloatPanel.WIDE;

  private final DocumentMeans means;
  private final ClusterMembers members;
  private final ScannedNeighbours out;
  private final RowBlock block;
  private final FloatPanel[] panels = new FloatPanel[GROUP / FloatPanel.WIDE];
  private final float[] scores = new float[GROUP * FloatPanel.WIDE];
  private final NeighbourList[] nearest = new NeighbourList[GROUP];
  private final int[] wanted = new int[GROUP];

  /** The score that a row must beat in each lane. */
  private final float[] bars = new float[GROUP];

  MemberScan(DocumentMeans means, ClusterMembers members, ScannedNeighbours out) {
    this.means = means;
    this.members = members;
    this.out = out;
    block = new RowBlock(GROUP, means.width());
    Arrays.setAll(panels, i -> new FloatPanel(means.width()));
    Arrays.setAll(nearest, i -> new NeighbourList(out.mostWanted()));
  }

  /** Finds the nearest earlier members of a cluster's first {@code count}. */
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
    // Backwards, so that equal documents form a chain and do not all choose the same first few.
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
  }

  /** Offers the block, whose first member is {@code from}, to the lanes from {@code slot} on. */
  private void compare(int cluster, int from, int slot, int firstMember) {
    FloatPanel panel = panels[slot / FloatPanel.WIDE];
    int lanes = panel.count();
    int rows = Math.min(GROUP, firstMember + lanes - from);
    Kernels.BEST.negatedSquaredDistances(panel, block, rows, scores);
    for (int row = rows - 1; row >= 0; row--) {
      int at = row * panel.width();
      for (int lane = Math.max(0, from + row + 1 - firstMember); lane < lanes; lane++) {
        if (scores[at + lane] > bars[slot + lane]) {
          offer(slot + lane, members.member(cluster, from + row), -scores[at + lane]);
        }
      }
    }
  }

  private void offer(int slot, int document, float distance) {
    nearest[slot].add(document, distance, wanted[slot]);
    bars[slot] = -nearest[slot].bar(wanted[slot]);
  }
}
