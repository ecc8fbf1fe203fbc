package dev.jgem.internal.build;

import dev.jgem.internal.cluster.ClusterAssignment;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.CorpusEncoder;
import dev.jgem.internal.graph.LocalGraphAndBridges;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.kernel.KernelHandover;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.outlier.OutlierFinder;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.FileSink;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.training.ResidualTrainer;
import dev.jgem.internal.training.TwoStageClustering;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.CodebookLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Algorithm 1, which builds the codebook, the cluster memberships and the graph from
 * the stored vectors. The pipeline also writes the posting lists and the outliers. One thread calls
 * it, and the steps spread their work over the given {@link BuildThreads}.
 */
public final class IndexPipeline {
  private final BuildPlan plan;
  private final BuildThreads parallel;

  public IndexPipeline(BuildPlan plan, BuildThreads parallel) {
    this.plan = plan;
    this.parallel = parallel;
  }

  /**
   * Returns whether a corpus of this size gets a codebook.
   *
   * @param centroids the k1 that the user chose, or 0 if the user chose none
   */
  public static boolean shouldTrain(int documents, long tokens, int centroids) {
    return documents > 0 && (centroids > 0 || CodebookLayout.isWorthTraining(documents, tokens));
  }

  /**
   * Builds the index of a corpus whose documents and vectors are already written, and returns the
   * shape of the index. Nothing is written if the corpus is too small to train.
   */
  public IndexShape run(IndexShape corpus, GenerationWriter files) throws IOException {
    return run(corpus, files, null);
  }

  /**
   * Like {@link #run(IndexShape, GenerationWriter)}, but uses {@code given}, if it is not null,
   * instead of training a codebook.
   */
  public IndexShape run(IndexShape corpus, GenerationWriter files, @Nullable Codebook given)
      throws IOException {
    if (!shouldTrain(corpus.documents(), corpus.tokens(), plan.centroids())) {
      return corpus;
    }
    return complete(quantise(corpus, files, given), files);
  }

  /**
   * Trains the codebook unless one is given, and writes it with each token's code and residual.
   * Under compact storage, the original vectors are also kept if the codewords are not good enough
   * to replace them.
   */
  private IndexShape quantise(IndexShape corpus, GenerationWriter files, @Nullable Codebook given)
      throws IOException {
    KernelHandover.skip();
    try (Arena arena = Arena.ofShared()) {
      VectorRows vectors = VectorRows.ofVectorsFile(corpus, kind -> files.map(kind, corpus, arena));
      Codebook codebook =
          given != null
              ? given
              : TwoStageClustering.train(
                  vectors,
                  plan.centroidsFor(corpus.tokens()),
                  plan.clusters(),
                  plan.seed(),
                  parallel,
                  arena);
      int k1 = codebook.centroidCount();
      files.append(FileKind.CODEBOOK, codebook.segment());
      CorpusEncoder.write(vectors, codebook, corpus.metric(), files, parallel);
      long quantised = 0;
      if (corpus.storage() == StorageCode.COMPACT) {
        if (given != null
            ? ResidualTrainer.fits(codebook, vectors, parallel)
            : ResidualTrainer.hasEnough(corpus.tokens(), k1)) {
          quantised = corpus.tokens();
        } else {
          files.append(FileKind.ORIGINALS, files.map(FileKind.VECTORS, corpus, arena));
        }
      }
      int count = corpus.documents();
      return corpus.with(BaseSizes.of(count, count, k1, codebook.clusterCount(), quantised));
    }
  }

  /** Writes the remaining files of a generation that has its codebook, codes and residuals. */
  public IndexShape complete(IndexShape encoded, GenerationWriter files) throws IOException {
    IndexShape shape = writePostingsAndOutliers(encoded, files, parallel);
    if (!shape.hasGraph()) {
      return shape;
    }
    try (Arena arena = Arena.ofShared()) {
      FilePayloads stored = kind -> files.map(kind, shape, arena);
      Map<FileKind, MemorySegment> linked = link(shape, stored, arena);
      addShortcuts(shape, stored.overlaid(linked), arena);
      for (Map.Entry<FileKind, MemorySegment> file : linked.entrySet()) {
        files.append(file.getKey(), file.getValue());
      }
    }
    return shape;
  }

  /**
   * Writes the postings and outliers files of a generation that has its codebook, codes and
   * residuals. Returns the shape, updated with the counts of both files.
   */
  public static IndexShape writePostingsAndOutliers(
      IndexShape shape, FileSink files, BuildThreads parallel) throws IOException {
    try (Arena arena = Arena.ofShared()) {
      Codebook codebook =
          new Codebook(files.map(FileKind.CODEBOOK, shape, arena), shape.codebook());
      EncodedTokens tokens =
          EncodedTokens.of(
              shape, kind -> files.map(kind, shape, arena), codebook, codebook.copyCodewords());
      StoredPostings postings =
          StoredPostings.build(tokens.documents(), tokens.codes(), shape.centroids(), arena);
      files.append(FileKind.POSTINGS, postings.segment());
      OutlierFinder.Totals fit = OutlierFinder.writeAll(tokens, files, parallel);
      return shape
          .with(fit.addTo(shape.counts()))
          .with(shape.base().withPostingsAndError(postings.entries().length(), fit.learnedError()));
    }
  }

  /**
   * Assigns the documents to clusters and builds the graph (the rest of line 2, and lines 3 and 4,
   * of Algorithm 1). Returns the contents of the clusters, memberships and graph files, allocated
   * in {@code arena}.
   *
   * @param stored the other files of the index
   */
  public Map<FileKind, MemorySegment> link(IndexShape shape, FilePayloads stored, Arena arena)
      throws IOException {
    ClusterTable clusters = ClusterTable.allocate(arena, shape.clusters());
    ClusterMemberships memberships = ClusterMemberships.allocate(arena, shape.documents());
    ProximityGraph graph = ProximityGraph.allocate(arena, shape.documents(), shape.degree());
    Map<FileKind, MemorySegment> builtFiles =
        Map.of(
            FileKind.CLUSTERS, clusters.segment(),
            FileKind.MEMBERSHIPS, memberships.segment(),
            FileKind.GRAPH, graph.segment());
    IndexSnapshot index = IndexSnapshot.of(shape, stored.overlaid(builtFiles), arena);
    IndexSnapshot.Trained parts = index.trainedParts();
    TrainingPairs pairs =
        TrainingPairs.stored(stored.of(FileKind.PAIRS), shape.dimensions(), index.ids());

    ClusterAssignment assignment =
        new ClusterAssignment(
            index.documents(), parts.codes(), parts.codebook(), clusters, parallel);
    if (plan.cutoff() > 0) {
      assignment.fixCutoff(plan.cutoff());
    } else {
      assignment.learnCutoff(pairs, index.vectors(), shape.metric(), plan.seed());
    }
    assignment.assign(memberships);
    try (Arena scratch = Arena.ofShared()) {
      new LocalGraphAndBridges(
              index.graphInputs(), graph, clusters, plan.graph(), parallel, scratch)
          .run(plan.seed());
    }
    return builtFiles;
  }

  /** Adds the training pairs' shortcuts (line 5 of Algorithm 1) to a graph that is writable. */
  public void addShortcuts(IndexShape shape, FilePayloads files, Arena arena) throws IOException {
    IndexSnapshot index = IndexSnapshot.of(shape, files, arena);
    TrainingPairs pairs =
        TrainingPairs.stored(files.of(FileKind.PAIRS), shape.dimensions(), index.ids());
    if (pairs.size() > 0) {
      InjectShortcuts.run(index, (ProximityGraph) index.graphParts().links(), pairs, parallel);
    }
  }
}
