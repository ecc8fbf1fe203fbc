package dev.jgem.internal.search;

import dev.jgem.internal.codebook.Postings;
import dev.jgem.internal.kernel.LaneTop;

/**
 * The posting lists that a query reads: those of each token's best centroids, best first. Each has
 * a lead, which is its centroid's score over what a document in none of them would score.
 */
final class ListChoice {
  /**
   * A document in no list scores somewhat below the best unread centroid: this share of its gap.
   */
  private static final float BASELINE_DROP = 0.2f;

  int[] centroids = new int[0];

  /** Each list's query token, from 1. */
  int[] listTokens = new int[0];

  float[] leads = new float[0];
  int lists;
  int tokens;

  /** The most that a document can earn. */
  double leadSum;

  private final Scope scope;

  ListChoice(Scope scope) {
    this.scope = scope;
  }

  void reset(int queryTokens, int listsPerToken) {
    lists = 0;
    tokens = 0;
    leadSum = 0;
    if (centroids.length < queryTokens * listsPerToken) {
      centroids = new int[queryTokens * listsPerToken];
      listTokens = new int[centroids.length];
      leads = new float[centroids.length];
    }
  }

  /** Chooses the lists of the block whose table was just filled. */
  void add(CentroidTable table, SearchPlan plan) {
    LaneTop best = table.bestCentroids;
    Postings postings = scope.parts().postings();
    for (int lane = 0; lane < table.relevance.panel().count(); lane++) {
      tokens++;
      int count = 0;
      for (long read = 0; count < best.count(lane) - 1 && read < plan.entries; count++) {
        read += postings.length(best.row(lane, count));
      }
      float baseline = best.score(lane, count);
      baseline -= BASELINE_DROP * (best.score(lane, 0) - baseline);
      leadSum += best.score(lane, 0) - baseline;
      // A stop word's lists are long and hardly differ, so this passes over most of them.
      float bar = baseline + plan.minLead * table.range();
      for (int rank = 0; rank < count && best.score(lane, rank) >= bar; rank++) {
        centroids[lists] = best.row(lane, rank);
        listTokens[lists] = tokens;
        leads[lists++] = best.score(lane, rank) - baseline;
      }
    }
  }
}
