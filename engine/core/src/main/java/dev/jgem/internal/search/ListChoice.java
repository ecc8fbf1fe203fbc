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
  private static final float BASELINE_DROP = 0.5f;

  /** The least lead, as a share of the table's range, times the lists that a token may read. */
  private static final float MIN_LEAD = 2.4f;

  /** A group's tokens err in step, so its leads are divided by this power of its size. */
  private static final double GROUP_DISCOUNT = 0.25;

  int[] centroids = new int[0];

  /** Each list's query token or group of tokens, from 1. */
  int[] listTokens = new int[0];

  float[] leads = new float[0];
  int lists;
  int tokens;

  /** The entries of those lists, in the shard that they were chosen for. */
  long entries;

  /** The most that a document can earn. */
  double leadSum;

  private final Scope scope;
  private final Candidates ofToken = new Candidates();

  ListChoice(Scope scope) {
    this.scope = scope;
  }

  void reset(int queryTokens, int listsPerToken) {
    lists = 0;
    entries = 0;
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
    for (int lane = 0; lane < table.relevance.panel().count(); lane++) {
      if ((table.groups.grouped >>> lane & 1) == 0) {
        ofToken.reset(best.count(lane));
        for (; ofToken.size < best.count(lane); ofToken.size++) {
          ofToken.documents[ofToken.size] = best.row(lane, ofToken.size);
          ofToken.scores[ofToken.size] = best.score(lane, ofToken.size);
        }
        add(ofToken, 1, table.range(), plan);
      }
    }
    for (int group = 0; group < table.groups.count; group++) {
      int lanes = table.groups.members[group];
      add(table.rankCentroids(lanes), Integer.bitCount(lanes), table.range(), plan);
    }
  }

  /** Chooses among the ranked centroids of one token, or of a group of {@code weight} tokens. */
  private void add(Candidates ranked, int weight, float range, SearchPlan plan) {
    Postings postings = scope.parts().postings();
    int most = Math.min(ranked.size - 1, weight * plan.lists);
    long mostEntries =
        Math.ceilDiv(most * postings.entries().length(), scope.snapshot.shape().centroids());
    tokens++;
    int count = 0;
    for (long read = 0; count < most && read < mostEntries; count++) {
      read += postings.length(ranked.documents[count]);
    }
    float baseline = ranked.scores[count];
    baseline -= BASELINE_DROP * (ranked.scores[0] - baseline);
    // A stop word's lists are long and hardly differ, so this passes over most of them.
    float bar = baseline + MIN_LEAD / plan.lists * range;
    float trust = (float) Math.pow(weight, -GROUP_DISCOUNT);
    float bestLead = 0;
    for (int rank = 0; rank < count && ranked.scores[rank] >= bar; rank++) {
      centroids[lists] = ranked.documents[rank];
      entries += postings.length(centroids[lists]);
      listTokens[lists] = tokens;
      leads[lists] = (ranked.scores[rank] - baseline) * trust;
      bestLead = Math.max(bestLead, leads[lists++]);
    }
    leadSum += bestLead;
  }
}
