package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I32;

import dev.jgem.layout.records.ClusterLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * A view of the clusters file, which holds each cluster's entry point and IDF, and the decision
 * tree that predicts cut-offs.
 */
public record ClusterTable(MemorySegment segment, int count) {
  public static ClusterTable allocate(Arena arena, int count) {
    ClusterTable clusters = new ClusterTable(arena.allocate(ClusterLayout.clusterAt(count)), count);
    for (int cluster = 0; cluster < count; cluster++) {
      clusters.setEntry(cluster, ClusterLayout.NO_ENTRY);
    }
    return clusters;
  }

  /** Returns a writable copy. */
  public ClusterTable copy(Arena arena) {
    return new ClusterTable(arena.allocate(segment.byteSize(), 8).copyFrom(segment), count);
  }

  /**
   * Returns the document at which graph walks in a cluster start, or {@link ClusterLayout#NO_ENTRY}
   * if the cluster has none.
   */
  public int entry(int cluster) {
    return segment.get(I32, ClusterLayout.clusterAt(cluster) + ClusterLayout.ENTRY_AT);
  }

  public void setEntry(int cluster, int document) {
    segment.set(I32, ClusterLayout.clusterAt(cluster) + ClusterLayout.ENTRY_AT, document);
  }

  float idf(int cluster) {
    return segment.get(F32, ClusterLayout.clusterAt(cluster) + ClusterLayout.IDF_AT);
  }

  void setIdf(int cluster, float idf) {
    segment.set(F32, ClusterLayout.clusterAt(cluster) + ClusterLayout.IDF_AT, idf);
  }

  DecisionTree cutoff() {
    return new DecisionTree(segment);
  }
}
