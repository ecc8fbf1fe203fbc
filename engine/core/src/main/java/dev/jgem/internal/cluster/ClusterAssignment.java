package dev.jgem.internal.cluster;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's TF-IDF guided cluster pruning (section 4.1.2), which assigns each document to its r
 * best clusters. The caller first fixes or learns the cut-off r, and then calls {@link #assign}.
 */
public final class ClusterAssignment {
  /**
   * With fewer real training pairs the decision tree could hardly split, so pairs made from spans
   * of documents are used instead.
   */
  private static final int MIN_PAIRS = 4 * DecisionTree.MIN_LEAF;

  private static final int MAX_PAIRS = 20_000;
  private static final int SPAN_PAIRS = 4000;

  private final DocumentTable documents;
  private final Codebook codebook;
  private final BuildThreads parallel;
  private final ClusterTable clusters;
  private final TokenCodes codes;
  private final List<ClusterChooser> choosers;

  /** Computes the IDF of each cluster and stores it in {@code clusters}. */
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

  /**
   * Trains the decision tree that predicts each document's cut-off. If {@code given} has too few
   * pairs, the training uses spans of documents as queries instead.
   */
  public void learnCutoff(TrainingPairs given, VectorRows tokens, MetricCode metric, long seed) {
    int spans = (int) Math.min(SPAN_PAIRS, 4L * documents.count());
    TrainingPairs pairs =
        given.size() >= MIN_PAIRS ? given : TrainingPairs.fromSpans(documents, tokens, spans, seed);
    List<AdaptiveCutoff> labellers =
        choosers.stream().map(c -> new AdaptiveCutoff(c.profile, codebook, metric)).toList();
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

  /** Assigns every document to its clusters. The cut-off must already be fixed or learned. */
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
