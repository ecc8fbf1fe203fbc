package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.ByteRows;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.RowBlock;
import java.lang.foreign.Arena;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * A partition of the centroids into cells, so that a token need only be compared with the centroids
 * of its few nearest cells. Any thread may use an instance.
 */
final class CentroidCells {
  /** The most cells whose centroids are compared with a token that fits the codebook well. */
  static final int PROBES = 8;

  private static final int ROUNDS = 4;

  /** The most heap that the panels may keep. Further panels are made anew for each use. */
  private static final long MAX_PANEL_BYTES = Runtime.getRuntime().maxMemory() / 16;

  final ByteRows centres;

  /** Biases that give the nearest centre the highest score, and an empty cell the lowest. */
  final float[] centreBiases;

  /** The centroids of each cell. */
  final KeyBuckets members;

  private final Codebook codebook;
  private final double longestChunk;

  /** The panels of the cells that have been used. Threads that race store equal panels. */
  private final AtomicReferenceArray<BytePanel> panels;

  /** The heap that the panels keep, together with those of the {@link #clusters}. */
  private final AtomicLong panelBytes;

  private CentroidCells(
      Codebook codebook, ByteRows centres, int[] cellOfCentroid, AtomicLong panelBytes) {
    this.panelBytes = panelBytes;
    this.codebook = codebook;
    this.centres = centres;
    int count = (int) centres.count();
    members = KeyBuckets.of(cellOfCentroid, count);
    panels = new AtomicReferenceArray<>(count);
    longestChunk = Math.max(codebook.longestChunk(), centres.longestChunk());
    centreBiases = new float[count];
    float[] row = new float[codebook.dimensions()];
    for (int cell = 0; cell < count; cell++) {
      centres.read(cell, 1, row, 0);
      centreBiases[cell] =
          members.size(cell) == 0
              ? -Float.MAX_VALUE
              : -0.5f * RowBlock.squaredNorm(row, 0, row.length);
    }
  }

  /** Uses the codebook's clusters as the cells, which needs no training. */
  static CentroidCells ofClusters(Codebook codebook) {
    return ofClusters(codebook, new AtomicLong());
  }

  private static CentroidCells ofClusters(Codebook codebook, AtomicLong panelBytes) {
    return new CentroidCells(
        codebook, codebook.clusters().rows(), codebook.clusterOfEachCentroid(), panelBytes);
  }

  /**
   * Returns the cells that make assigning many tokens cheapest. A token is compared with every
   * cell's centre and with the centroids of {@link #PROBES} cells, and the total is smallest when
   * those two counts are equal. A large codebook has far more clusters than that optimum, so its
   * centroids are regrouped into fewer cells.
   */
  static CentroidCells cheapest(Codebook codebook, BuildThreads parallel) {
    int best = (int) Math.ceil(Math.sqrt((double) PROBES * codebook.centroidCount()));
    if (codebook.clusterCount() <= 2 * best) {
      return ofClusters(codebook);
    }
    KMeans groups =
        KMeans.fromRandomPoints(codebook.centroids().rows(), best, 0).iterate(ROUNDS, parallel);
    ByteRows centres =
        Codebook.Centres.allocate(Arena.ofAuto(), best, codebook.dimensions()).rows();
    for (int cell = 0; cell < best; cell++) {
      centres.write(cell, groups.centres.values, cell);
    }
    return new CentroidCells(codebook, centres, groups.nearest, new AtomicLong());
  }

  /** Returns cells that are the codebook's clusters, which may be these cells. */
  CentroidCells clusters() {
    return count() == codebook.clusterCount() ? this : ofClusters(codebook, panelBytes);
  }

  int count() {
    return centreBiases.length;
  }

  /** Returns about how many dot products a {@link CellSearch} takes for each token. */
  double cost() {
    return count() + (double) PROBES * codebook.centroidCount() / count();
  }

  /** Returns the greatest norm of any chunk of the bytes of a centre or a centroid. */
  double longestChunk() {
    return longestChunk;
  }

  /** Returns a cell's centroids, labelled with their numbers. */
  BytePanel panel(int cell) {
    BytePanel panel = panels.get(cell);
    if (panel == null) {
      panel = new BytePanel(members.size(cell), codebook.dimensions());
      ByteRowBlock row = new ByteRowBlock(1, codebook.dimensions());
      for (int lane = 0; lane < members.size(cell); lane++) {
        int centroid = members.item(cell, lane);
        codebook.centroids().rows().copyTo(centroid, 1, row, 0);
        row.bias[0] = codebook.centroids().bias(centroid);
        panel.set(lane, centroid, row, 0);
      }
      if (panelBytes.addAndGet(panel.bytes()) <= MAX_PANEL_BYTES) {
        panels.set(cell, panel);
      }
    }
    return panel;
  }
}
