package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/**
 * Labels training pairs for the paper's adaptive cut-off (section 4.4.2). A pair's label is the
 * number of clusters that its document must join for its query to find it, plus a margin. One
 * thread at a time may use an instance.
 */
final class AdaptiveCutoff {
  /**
   * The fraction of a leaf's pairs for which the leaf's cut-off must be large enough. A plain
   * classifier would predict the commonest label. That is nearly always the smallest, so the
   * queries of all other pairs would miss their documents.
   */
  static final double COVERAGE = 0.95;

  /**
   * The number of clusters that a document joins beyond those that its pair needs. A pair holds a
   * query's best match, but a search must also find weaker matches, which have less in common with
   * the query.
   */
  private static final int SPARE_CLUSTERS = 3;

  /** The paper's t: the number of best clusters that count as relevant to each query token. */
  private static final int CLUSTERS_PER_TOKEN = 4;

  private final TfIdfProfile profile;
  private final ClusterScores relevance;
  private final int dimensions;
  private final LaneTop top = new LaneTop();
  private final FloatPanel panel;
  private final boolean[] relevant;

  AdaptiveCutoff(TfIdfProfile profile, Codebook codebook, MetricCode metric) {
    this.profile = profile;
    dimensions = codebook.dimensions();
    relevance = new ClusterScores(codebook, metric);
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
