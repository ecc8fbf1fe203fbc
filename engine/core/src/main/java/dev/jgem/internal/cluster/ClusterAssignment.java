package dev.jgem.internal.cluster;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;

/** TF-IDF guided cluster pruning (section 4.1.2): each document joins its best r clusters. */
public final class ClusterAssignment {
  /** With fewer real pairs than this the tree could hardly split, and spans serve better. */
  private static final int MIN_PAIRS = 4 * DecisionTree.MIN_LEAF;

  private static final int MAX_PAIRS = 20_000;
  private static final int SPAN_PAIRS = 4000;

  private final DocumentTable documents;
  private final Codebook codebook;
  private final BuildThreads parallel;
  private final ClusterTable clusters;
  private final TokenCodes codes;
  private final List<ClusterChooser> choosers;

  /** Learns the IDF of each cluster, into {@code clusters}. */
  public ClusterAssignment(
      DocumentTable documents,
      TokenCodes codes,
      Codebook codebook,
      ClusterTable clusters,
      BuildThreads parallel) {
    this.documents = documents;
    this.codebook = codebook;
    this.parallel = parallel;
    this.clusters = clusters;
    int[] clusterOf = codebook.clusterOfEachCentroid();
    this.codes = codes;
    choosers = parallel.perWorker(() -> new ClusterChooser(clusterOf, clusters));
    choosers.getFirst().profile.learnIdf(documents, codes);
  }

  /** Gives every document the same cut-off. */
  public void fixCutoff(int r) {
    clusters.cutoff().fix(r);
  }

  /** Learns the cut-off from {@code given} pairs or, if they are few, from spans of documents. */
  public void learnCutoff(
      TrainingPairs given, VectorRows tokens, MetricCode similarity, long seed) {
    try (Arena arena = Arena.ofShared()) {
      int spans = (int) Math.min(SPAN_PAIRS, 4L * documents.count());
      TrainingPairs pairs =
          given.size() >= MIN_PAIRS
              ? given
              : TrainingPairs.fromSpans(documents, tokens, spans, seed, arena);
      List<AdaptiveCutoff> labellers =
          choosers.stream().map(c -> new AdaptiveCutoff(c.profile, codebook, similarity)).toList();
      DecisionTree.Example[] examples = new DecisionTree.Example[Math.min(pairs.size(), MAX_PAIRS)];
      parallel.forEach(
          "learning cut-offs",
          examples.length,
          (worker, item) -> {
            int pair = (int) (item * pairs.size() / examples.length);
            examples[(int) item] =
                labellers
                    .get(worker)
                    .label(pairs.query(pair), documents, codes, pairs.document(pair));
          });
      clusters.cutoff().fit(Arrays.asList(examples), AdaptiveCutoff.COVERAGE);
    }
  }

  /** Assigns every document, once the cut-off is fixed or learned. */
  public void assign(ClusterMemberships memberships) {
    parallel.forEach(
        "choosing clusters",
        documents.count(),
        (worker, item) -> {
          int document = (int) item;
          choosers
              .get(worker)
              .choose(
                  codes,
                  documents.firstToken(document),
                  documents.tokens(document),
                  memberships,
                  document);
        });
  }
}
