package dev.jgem.internal.snapshot;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.graph.RevisedGraph;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.ClusterLayout;
import java.io.IOException;
import java.lang.foreign.Arena;

/**
 * Carries a generation's graph from one commit to the next, for {@link SnapshotFactory}. Only one
 * thread at a time may call it.
 */
final class GraphFollower {
  private final Arena arena;
  private ClusterTable clusters;
  private RevisedGraph graph;
  private int linked;

  GraphFollower(IndexShape shape, FilePayloads files, Arena arena) throws IOException {
    this.arena = arena;
    linked = shape.base().documents();
    clusters = new ClusterTable(files.of(FileKind.CLUSTERS), shape.clusters());
    graph = RevisedGraph.of(new ProximityGraph(files.of(FileKind.GRAPH), shape.degree()));
  }

  /** Returns the graph of a commit that is no older than the previous one. */
  IndexSnapshot.Graph advance(IndexShape shape, FilePayloads files) throws IOException {
    ClusterMemberships memberships = new ClusterMemberships(files.of(FileKind.MEMBERSHIPS));
    // Before the first added document is linked, copy the mapped table so that entries can be set.
    if (linked < shape.counts().linked() && linked == shape.base().documents()) {
      clusters = clusters.copy(arena);
    }
    for (; linked < shape.counts().linked(); linked++) {
      setMissingEntries(linked, memberships);
    }
    graph = graph.advance(new OffHeapInts(files.of(FileKind.REVISIONS)), linked, arena);
    return new IndexSnapshot.Graph(
        clusters, memberships, graph.count() == 0 ? graph.base() : graph);
  }

  /** Makes a newly linked document the entry of each of its clusters that has no entry yet. */
  private void setMissingEntries(int document, ClusterMemberships memberships) {
    for (int rank = 0; rank < memberships.count(document); rank++) {
      int cluster = memberships.cluster(document, rank);
      if (clusters.entry(cluster) == ClusterLayout.NO_ENTRY) {
        clusters.setEntry(cluster, document);
      }
    }
  }
}
