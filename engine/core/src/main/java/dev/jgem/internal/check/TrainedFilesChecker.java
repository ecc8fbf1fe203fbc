package dev.jgem.internal.check;

import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;
import static dev.jgem.layout.records.ClusterLayout.MEMBERSHIP_BYTES;
import static dev.jgem.layout.records.ClusterLayout.NO_ENTRY;

import dev.jgem.internal.cluster.ClusterMembers;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.graph.ClusterReachability;
import dev.jgem.internal.graph.GraphLinks;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.graph.RevisedGraph;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.outlier.DriftList;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.OutlierLayout;
import java.io.IOException;
import java.lang.foreign.Arena;

/**
 * Verifies that the files which only a trained index has, such as the codes, posting lists and
 * graph, agree with each other and with the documents.
 */
final class TrainedFilesChecker {
  private final IndexFiles files;
  private final FilePayloads payloads;
  private final Arena arena;
  private final IndexShape shape;

  TrainedFilesChecker(IndexFiles files, FilePayloads payloads, Arena arena) {
    this.files = files;
    this.payloads = payloads;
    this.arena = arena;
    shape = files.manifest().shape();
  }

  /** Runs all checks, and throws a {@link FormatException} at the first problem. */
  void check(DocumentTable documents) throws IOException {
    int base = shape.base().documents();
    TokenCodes codes = TokenCodes.of(payloads.of(FileKind.CODES), shape.centroids());
    checkCodes(new Codebook(payloads.of(FileKind.CODEBOOK), shape.codebook()), codes);
    DocumentTable listed =
        new DocumentTable(documents.records(), documents.ids(), documents.metadata(), base);
    if (StoredPostings.build(listed, codes, shape.centroids(), arena)
            .segment()
            .mismatch(payloads.of(FileKind.POSTINGS))
        != -1) {
      throw problem(FileKind.POSTINGS, "its lists are not those of the codes");
    }
    if (shape.files().contains(FileKind.OUTLIERS)) {
      checkOutliers(documents);
      checkDrift(new DriftList(payloads.of(FileKind.DRIFT), shape.dimensions()));
    }
    if (shape.hasGraph()) {
      checkGraph();
    }
  }

  private void checkGraph() throws IOException {
    int base = shape.base().documents();
    checkMemberships(new ClusterMemberships(payloads.of(FileKind.MEMBERSHIPS)));
    ProximityGraph graph = new ProximityGraph(payloads.of(FileKind.GRAPH), shape.degree());
    checkLinks(graph, base, FileKind.GRAPH);
    checkReachability(
        graph,
        new ClusterMemberships(
            payloads.of(FileKind.MEMBERSHIPS).asSlice(0, base * MEMBERSHIP_BYTES)));
    int linked = shape.counts().linked();
    try {
      OffHeapInts revisions = new OffHeapInts(payloads.of(FileKind.REVISIONS));
      checkLinks(
          RevisedGraph.of(graph).advance(revisions, linked, arena), linked, FileKind.REVISIONS);
    } catch (IndexOutOfBoundsException e) {
      throw problem(FileKind.REVISIONS, "it lacks a linked document, or has an impossible one");
    }
  }

  private void checkCodes(Codebook codebook, TokenCodes codes) throws FormatException {
    for (int cluster = 0; cluster < shape.clusters(); cluster++) {
      int from = codebook.firstCentroid(cluster);
      int to = codebook.firstCentroid(cluster + 1);
      if (from < 0 || from >= to || to > shape.centroids()) {
        throw problem(FileKind.CODEBOOK, "cluster " + cluster + " has impossible bounds");
      }
    }
    for (long token = 0; token < shape.tokens(); token++) {
      if (outside(codes.get(token), shape.centroids())) {
        throw problem(FileKind.CODES, "token " + token + " has no such centroid");
      }
    }
  }

  private void checkOutliers(DocumentTable documents) throws IOException {
    OutlierList outliers =
        new OutlierList(payloads.of(FileKind.OUTLIERS), OffHeapInts.EMPTY, 0, 0, 0);
    long covered = 0;
    for (long run = 0; run < outliers.count(); run++) {
      int document = outliers.document(run);
      if (outside(document, documents.count())) {
        throw problem(FileKind.OUTLIERS, "record " + run + " has no such document");
      }
      long first = documents.firstToken(document) + outliers.first(run);
      long end =
          first
              + (outliers.length(run) == OutlierLayout.OVERSIZED
                  ? documents.tokens(document)
                  : outliers.length(run));
      if (first < covered || end > documents.firstToken(document + 1)) {
        throw problem(FileKind.OUTLIERS, "record " + run + " has impossible tokens");
      }
      covered = end;
    }
  }

  private void checkDrift(DriftList drift) throws FormatException {
    int least = shape.base().learned();
    for (int record = 0; record < drift.count(); record++) {
      if (drift.document(record) < least || drift.document(record) >= shape.documents()) {
        throw problem(FileKind.DRIFT, "record " + record + " has an impossible document");
      }
      least = drift.document(record) + 1;
    }
  }

  private void checkMemberships(ClusterMemberships memberships) throws FormatException {
    for (int d = 0; d < shape.documents(); d++) {
      boolean sound = !outside(memberships.count(d) - 1, MAX_MEMBERSHIPS);
      for (int rank = 0; sound && rank < memberships.count(d); rank++) {
        int cluster = memberships.cluster(d, rank);
        sound = cluster < shape.clusters() && memberships.rankOf(d, cluster) == rank;
      }
      if (!sound) {
        throw problem(FileKind.MEMBERSHIPS, "document " + d + " has impossible clusters");
      }
    }
  }

  private void checkLinks(GraphLinks graph, int documents, FileKind kind) throws FormatException {
    int[] neighbours = new int[graph.slots()];
    for (int d = 0; d < documents; d++) {
      boolean sound = !outside(graph.degree(d), graph.slots() + 1);
      for (int i = sound ? graph.copy(d, neighbours) - 1 : -1; sound && i >= 0; i--) {
        sound = !outside(neighbours[i], documents) && neighbours[i] != d;
      }
      if (!sound) {
        throw problem(kind, "document " + d + " has impossible links");
      }
    }
  }

  /**
   * Checks that every member of a cluster can be reached from the cluster's entry. Only the graph
   * file guarantees this, since a later revision may drop a link that a cluster needed.
   */
  private void checkReachability(ProximityGraph graph, ClusterMemberships memberships)
      throws IOException {
    int documents = memberships.documents();
    ClusterTable clusters = new ClusterTable(payloads.of(FileKind.CLUSTERS), shape.clusters());
    ClusterMembers members = new ClusterMembers(memberships, shape.clusters(), arena);
    ClusterReachability reachability = new ClusterReachability(graph, members, documents, arena);
    for (int cluster = 0; cluster < shape.clusters(); cluster++) {
      int entry = clusters.entry(cluster);
      if (members.size(cluster) == 0 ? entry != NO_ENTRY : outside(entry, documents)) {
        throw problem(FileKind.CLUSTERS, "cluster " + cluster + " has an impossible entry");
      }
      int stranded = entry == NO_ENTRY ? 0 : reachability.countUnreachable(cluster, entry);
      if (stranded > 0) {
        throw problem(
            FileKind.GRAPH, stranded + " members of cluster " + cluster + " cannot be reached");
      }
    }
  }

  private static boolean outside(int index, int length) {
    return index < 0 || index >= length;
  }

  private FormatException problem(FileKind kind, String problem) {
    return FormatException.corrupt(files.path(kind), problem);
  }
}
