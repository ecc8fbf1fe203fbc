package dev.jgem.internal.build;

import dev.jgem.internal.cluster.ClusterAssignment;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.CorpusEncoder;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.codebook.ResidualTrainer;
import dev.jgem.internal.codebook.TwoStageClustering;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.LocalGraphAndBridges;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.outlier.OutlierFinder;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.CodebookLayout;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Algorithm 1: from the stored vectors to the codebook, the clusters and the graph. */
public final class IndexPipeline {
  private final BuildPlan plan;
  private final TrainingPairs pairs;

  private final BuildThreads parallel;

  public IndexPipeline(BuildPlan plan, TrainingPairs pairs, BuildThreads parallel) {
    this.plan = plan;
    this.pairs = pairs;

    this.parallel = parallel;
  }

  /** Whether a corpus of this size gets a codebook, given the k1 that the user fixed, or 0. */
  public static boolean trains(int documents, long tokens, int centroids) {
    return documents > 0 && (centroids > 0 || CodebookLayout.isWorthTraining(documents, tokens));
  }

  /** Writes the other files of a corpus whose own are finished, and returns the index's shape. */
  public IndexShape run(IndexShape corpus, GenerationWriter files) throws IOException {
    return run(corpus, files, null);
  }

  /** The same, with a codebook that was trained elsewhere, if one is given. */
  public IndexShape run(IndexShape corpus, GenerationWriter files, @Nullable Codebook given)
      throws IOException {
    if (!trains(corpus.documents(), corpus.tokens(), plan.centroids())) {
      return corpus;
    }
    return complete(quantise(corpus, files, given), files);
  }

  /** The two-stage clustering, and all that is stored for each token. */
  private IndexShape quantise(IndexShape corpus, GenerationWriter files, @Nullable Codebook given)
      throws IOException {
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
      CorpusEncoder.write(vectors, codebook, corpus.similarity(), files, parallel);
      long quantised = 0;
      if (corpus.encoding() == StorageCode.COMPACT) {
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
    IndexShape shape = writeLists(encoded, files, parallel);
    try (Arena arena = Arena.ofShared()) {
      for (Map.Entry<FileKind, MemorySegment> file :
          link(shape, kind -> files.map(kind, shape, arena), arena).entrySet()) {
        files.append(file.getKey(), file.getValue());
      }
    }
    return shape;
  }

  /**
   * Writes the postings and the outliers of such a generation, and returns a shape that counts
   * them.
   */
  public static IndexShape writeLists(
      IndexShape shape, GenerationWriter files, BuildThreads parallel) throws IOException {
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
          .with(shape.base().withLists(postings.entries().length(), fit.learnedError()));
    }
  }

  /**
   * The rest of line 2, then lines 3 to 5. Returns the clusters, memberships and graph files, in
   * {@code arena}, of an index whose other files are {@code stored}.
   */
  public Map<FileKind, MemorySegment> link(IndexShape shape, FilePayloads stored, Arena arena)
      throws IOException {
    ClusterTable clusters = ClusterTable.allocate(arena, shape.clusters());
    ClusterMemberships memberships = ClusterMemberships.allocate(arena, shape.documents());
    ProximityGraph graph = ProximityGraph.allocate(arena, shape.documents(), shape.degree());
    Map<FileKind, MemorySegment> made =
        Map.of(
            FileKind.CLUSTERS, clusters.segment(),
            FileKind.MEMBERSHIPS, memberships.segment(),
            FileKind.GRAPH, graph.segment());
    IndexSnapshot index = IndexSnapshot.of(shape, stored.overlaid(made), arena);
    IndexSnapshot.Trained parts = index.parts();

    ClusterAssignment assignment =
        new ClusterAssignment(
            index.documents(), parts.codes(), parts.codebook(), clusters, parallel);
    if (plan.cutoff() > 0) {
      assignment.fixCutoff(plan.cutoff());
    } else {
      assignment.learnCutoff(pairs, index.vectors(), shape.similarity(), plan.seed());
    }
    assignment.assign(memberships);
    try (Arena scratch = Arena.ofShared()) {

      new LocalGraphAndBridges(
              index.graphInputs(), graph, clusters, plan.graph(), parallel, scratch)
          .run(plan.seed());
    }
    if (plan.shortcuts() && pairs.size() > 0) {
      InjectShortcuts.run(index, graph, pairs, parallel);
    }
    return made;
  }
}
