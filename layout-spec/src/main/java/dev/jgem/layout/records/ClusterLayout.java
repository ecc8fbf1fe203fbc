package dev.jgem.layout.records;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.U16;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.StructLayout;

/**
 * The layouts of the clusters file and the memberships file. The clusters file holds the decision
 * tree that predicts r, the number of clusters that a document joins, and then a record for each
 * cluster. The memberships file holds a record for each document, which lists its clusters.
 */
public final class ClusterLayout {
  /** The most clusters that a document joins: the paper's r max. */
  public static final int MAX_MEMBERSHIPS = 10;

  /**
   * The number of tree nodes. They are in heap order: node n has the children 2n + 1 and 2n + 2.
   */
  public static final int TREE_NODES = 63;

  /**
   * The feature number that marks a leaf. A leaf's value is r, and an inner node's value is a
   * threshold.
   */
  public static final int LEAF = -1;

  /** Stored in place of the entry document of a cluster that has no members. */
  public static final int NO_ENTRY = -1;

  private static final StructLayout NODE =
      MemoryLayout.structLayout(I32.withName("feature"), F32.withName("value"));
  private static final StructLayout CLUSTER =
      MemoryLayout.structLayout(I32.withName("entry"), F32.withName("idf"));
  private static final StructLayout MEMBERSHIP =
      MemoryLayout.structLayout(
          U16.withName("count"),
          MemoryLayout.sequenceLayout(MAX_MEMBERSHIPS, U16).withName("clusters"));

  public static final long FEATURE_AT = ScalarLayouts.offset(NODE, "feature");
  public static final long VALUE_AT = ScalarLayouts.offset(NODE, "value");
  public static final long ENTRY_AT = ScalarLayouts.offset(CLUSTER, "entry");
  public static final long IDF_AT = ScalarLayouts.offset(CLUSTER, "idf");
  public static final long MEMBERSHIP_BYTES = MEMBERSHIP.byteSize();
  public static final long MEMBERSHIP_CLUSTERS_AT = ScalarLayouts.offset(MEMBERSHIP, "clusters");

  private static final long NODE_BYTES = NODE.byteSize();
  private static final long CLUSTER_BYTES = CLUSTER.byteSize();

  private ClusterLayout() {}

  public static long nodeAt(int node) {
    return node * NODE_BYTES;
  }

  public static long clusterAt(int cluster) {
    return nodeAt(TREE_NODES) + cluster * CLUSTER_BYTES;
  }
}
