package dev.jgem.internal.live;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.GraphInputs;
import dev.jgem.internal.graph.GraphRepair;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.StoredPair;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Writes the live documents of a commit as a new generation, keeping their order. An instance
 * serves one call of {@link #retrained} or {@link #compacted}.
 */
final class NextGenerationWriter {
  private static final String COPYING = "copying documents";

  private final IndexCommit from;
  private final DocumentCopier source;
  private final GenerationWriter files;
  private final CorpusWriter corpus;
  private final BuildThreads threads;
  private final BuildPlan plan;

  /** Whether a compaction repairs the old graph, rather than building another or none. */
  private final boolean keepsGraph;

  NextGenerationWriter(
      IndexCommit from, GraphCode graph, GenerationWriter files, BuildThreads threads)
      throws IOException {
    this.from = from;
    this.files = files;
    this.threads = threads;
    source = new DocumentCopier(from);
    corpus = CorpusWriter.create(files, from.shape(), graph);
    plan = BuildPlan.of(from.manifest().recipe(), corpus.shape());
    keepsGraph = from.shape().hasGraph() && graph == from.shape().graph();
    corpus.addProperties(MemorySegment.ofArray(MetadataCodec.encode(from.properties())));
    if (from.shape().files().contains(FileKind.PAIRS)) {
      copyPairsOfLiveDocuments();
    }
  }

  private void copyPairsOfLiveDocuments() throws IOException {
    MemorySegment file = from.payloads().of(FileKind.PAIRS);
    for (StoredPair pair : StoredPair.readAll(file, from.shape().dimensions())) {
      if (from.snapshot().ids().find(pair.id()) != IdLookup.ABSENT) {
        corpus.addPair(pair);
      }
    }
  }

  /**
   * Writes all live documents with a new codebook and graph, or untrained if they are too few for a
   * codebook. If compact storage has dropped the originals of some of them, the new codebook
   * extends the old one. Returns the new generation's shape.
   */
  IndexShape retrained() throws IOException {
    CompactRetraining compact =
        CompactRetraining.isNeeded(from)
            ? new CompactRetraining(from, source, files, threads)
            : null;
    int count = from.shape().documents();
    for (int document = 0; document < count; document++) {
      threads.report(COPYING, document, count);
      if (source.isLive(document)) {
        source.copyRecord(document, corpus);
        if (compact == null || !source.isQuantised(document)) {
          source.copyVectors(document, corpus);
        }
      }
    }
    threads.report(COPYING, count, count);
    IndexPipeline pipeline = new IndexPipeline(plan, threads);
    return compact == null
        ? pipeline.run(corpus.finish(), files)
        : pipeline.complete(compact.encode(corpus.finish(), plan), files);
  }

  /**
   * Returns how many documents, counted from the first, {@link #compacted} covers. If the graph is
   * kept, it leaves out the documents that are not linked yet, and the caller adds them afterwards.
   */
  int documentsToCompact() {
    return keepsGraph ? from.shape().counts().linked() : from.shape().documents();
  }

  /**
   * Writes the live documents with the same codebook and codes, and returns the new generation's
   * shape. A graph that is kept is repaired where documents were deleted.
   */
  IndexShape compacted() throws IOException {
    IndexShape old = from.shape();
    try (Arena arena = Arena.ofShared()) {
      OffHeapInts renumbered = OffHeapInts.allocate(arena, documentsToCompact());
      int learned = 0;
      long quantised = 0;
      for (int document = 0; document < renumbered.length(); document++) {
        threads.report(COPYING, document, renumbered.length());
        renumbered.set(
            document, source.isLive(document) ? corpus.shape().documents() : GraphRepair.GONE);
        if (source.isLive(document)) {
          source.copyRecord(document, corpus);
          source.copyEncoded(document, files);
          if (keepsGraph) {
            source.copyMemberships(document, files);
          }
          learned += document < old.base().learned() ? 1 : 0;
          quantised += source.isQuantised(document) ? source.documents.tokens(document) : 0;
        }
      }
      threads.report(COPYING, renumbered.length(), renumbered.length());
      files.append(FileKind.CODEBOOK, from.snapshot().trainedParts().codebook().segment());
      IndexShape copied = corpus.finish();
      BaseSizes base =
          BaseSizes.of(copied.documents(), learned, old.centroids(), old.clusters(), quantised);
      if (!keepsGraph) {
        return new IndexPipeline(plan, threads).complete(copied.with(base), files);
      }
      IndexShape shape = IndexPipeline.writePostingsAndOutliers(copied.with(base), files, threads);
      writeGraph(shape, renumbered, arena);
      return shape;
    }
  }

  private void writeGraph(IndexShape shape, OffHeapInts renumbered, Arena arena)
      throws IOException {
    IndexSnapshot.Graph old = from.snapshot().graphParts();
    GraphInputs in =
        new GraphInputs(
            DocumentTable.of(shape, kind -> files.map(kind, shape, arena)),
            TokenCodes.of(files.map(FileKind.CODES, shape, arena), shape.centroids()),
            from.snapshot().trainedParts().codebook(),
            new ClusterMemberships(files.map(FileKind.MEMBERSHIPS, shape, arena)));
    ClusterTable clusters = old.clusters().copy(arena);
    ProximityGraph graph =
        GraphRepair.run(old.links(), renumbered, in, plan.graph(), clusters, threads, arena);
    files.append(FileKind.CLUSTERS, clusters.segment());
    files.append(FileKind.GRAPH, graph.segment());
  }
}
