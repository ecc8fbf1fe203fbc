package dev.jgem.internal.cluster;

import static dev.jgem.layout.ClusterLayout.MAX_MEMBERSHIPS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/**
 * The paper's adaptive cut-off (section 4.4.2): labels a training pair with the number of clusters
 * that its document must keep for its query to find it. For one thread at a time.
 */
final class AdaptiveCutoff {
  /**
   * The share of a leaf's pairs that its cut-off serves. The commonest label, which a plain
   * classifier predicts, is nearly always 1 and would lose the rest.
   */
  static final double COVERAGE = 0.95;

  /**
   * Clusters that a document keeps past the one that its pair needs. A pair is a query's best
   * match, but a search must also find the weaker ones, which share less with it.
   */
  private static final int SPARE_CLUSTERS = 3;

  /** The paper's t. */
  private static final int CLUSTERS_PER_TOKEN = 4;

  private final TfIdfProfile profile;
  private final ClusterScores relevance;
  private final int dimensions;
  private final LaneTop top = new LaneTop();
  private final FloatPanel panel;
  private final boolean[] relevant;

  AdaptiveCutoff(TfIdfProfile profile, Codebook codebook, MetricCode similarity) {
    this.profile = profile;
    dimensions = codebook.dimensions();
    relevance = new ClusterScores(codebook, similarity);
    panel = new FloatPanel(codebook.dimensions());
    relevant = new boolean[codebook.clusterCount()];
  }

  DecisionTree.Example label(
      float[] query, DocumentTable documents, TokenCodes codes, int document) {
    findRelevantClusters(query);
    profile.of(codes, documents.firstToken(document), documents.tokens(document));
    int rank = 0;
    while (rank < profile.size() && !relevant[profile.cluster(rank)]) {
      rank++;
    }
    int needed = rank < profile.size() ? rank + 1 : MAX_MEMBERSHIPS;
    return new DecisionTree.Example(
        profile.features(), Math.min(needed + SPARE_CLUSTERS, MAX_MEMBERSHIPS));
  }

  private void findRelevantClusters(float[] query) {
    Arrays.fill(relevant, false);
    int tokens = query.length / dimensions;
    for (int first = 0; first < tokens; first += FloatPanel.WIDE) {
      int lanes = Math.min(FloatPanel.WIDE, tokens - first);
      relevance.compute(query, first, lanes, panel);
      relevance.markTop(CLUSTERS_PER_TOKEN, top, relevant);
    }
  }
}
