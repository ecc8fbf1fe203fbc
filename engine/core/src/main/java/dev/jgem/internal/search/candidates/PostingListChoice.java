package dev.jgem.internal.search.candidates;

import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.CentroidTableBuilder;
import java.util.Arrays;

/**
 * The posting lists that a query reads: those of each token's best centroids, best first. Each has
 * a lead, which is its centroid's score over what a document in none of them would score.
 */
public final class PostingListChoice {
  /**
   * A document in no list scores somewhat below the best unread centroid: this share of its gap.
   */
  private static final float BASELINE_DROP = 0.5f;

  /** The least lead, as a share of the table's range, times the lists that a token may read. */
  private static final float MIN_LEAD = 2.4f;

  /** A group's tokens err in step, so its leads are divided by this power of its size. */
  private static final double GROUP_DISCOUNT = 0.25;

  /** A token's lists are flat if their scores fall by less than this share of the range. */
  private static final float FLAT_DROP = 0.12f;

  /** A plateau ends where the scores have fallen by this share of the range. */
  private static final float CLIFF_DROP = 0.25f;

  /** It has at most this many times the centroids that lie within half of that fall. */
  private static final float MAX_SLOPE_RATIO = 2;

  /** With more entries than this for each document, it may be a mark that every document has. */
  private static final double MAX_ENTRIES_PER_DOCUMENT = 0.75;

  int[] centroids = new int[0];

  /** Each list's query token or group of tokens, from 1. */
  int[] listTokens = new int[0];

  float[] leads = new float[0];
  int lists;
  int tokens;

  /** The entries of those lists, in the shard that they were chosen for. */
  public long entries;

  /** The most that a document can earn. */
  double leadSum;

  private final SearchScope scope;
  private final CandidateList ofToken = new CandidateList();

  public PostingListChoice(SearchScope scope) {
    this.scope = scope;
  }

  public void reset() {
    lists = 0;
    entries = 0;
    tokens = 0;
    leadSum = 0;
  }

  /** Chooses the lists of the block whose table was just filled. */
  public void add(CentroidTableBuilder table, SearchPlan plan) {
    LaneTop best = table.bestCentroids;
    for (int lane = 0; lane < table.relevance.panel().count(); lane++) {
      if ((table.groups.grouped >>> lane & 1) == 0) {
        ofToken.reset(best.count(lane));
        for (; ofToken.size < best.count(lane); ofToken.size++) {
          ofToken.documents[ofToken.size] = best.row(lane, ofToken.size);
          ofToken.scores[ofToken.size] = best.score(lane, ofToken.size);
        }
        int count = usualCount(ofToken, 1, plan);
        boolean isFlat = ofToken.scores[0] - ofToken.scores[count] < FLAT_DROP * table.range();
        if (!isFlat || !addPlateau(table.rankOwnCentroids(lane), count, table.range(), plan)) {
          add(ofToken, count, 1, table.range(), plan);
        }
      }
    }
    for (int group = 0; group < table.groups.count; group++) {
      int lanes = table.groups.members[group];
      CandidateList ranked = table.rankCentroids(lanes);
      int weight = Integer.bitCount(lanes);
      add(ranked, usualCount(ranked, weight, plan), weight, table.range(), plan);
    }
  }

  /** The lists that the plan allows one token, or a group of {@code weight} tokens. */
  private int usualCount(CandidateList ranked, int weight, SearchPlan plan) {
    StoredPostings postings = scope.parts().postings();
    int most = Math.min(ranked.size - 1, weight * plan.lists);
    long mostEntries =
        Math.ceilDiv(most * postings.entries().length(), scope.snapshot.shape().centroids());
    int count = 0;
    for (long read = 0; count < most && read < mostEntries; count++) {
      read += postings.length(ranked.documents[count]);
    }
    return count;
  }

  /**
   * Chooses all the lists of a token whose best centroids score alike and far above the rest, as
   * they do in strongly clustered data. Any cut among them would be arbitrary. Returns false if the
   * scores fall smoothly, as a stop word's do, or if nearly all documents are in those lists.
   */
  private boolean addPlateau(CandidateList ranked, int usualCount, float range, SearchPlan plan) {
    int onTop = ranked.countAbove(ranked.scores[0] - CLIFF_DROP / 2 * range);
    int count = ranked.countAbove(ranked.scores[0] - CLIFF_DROP * range);
    if (count <= usualCount || count == ranked.size || count > MAX_SLOPE_RATIO * onTop) {
      return false;
    }
    long read = 0;
    for (int rank = 0; rank < count; rank++) {
      read += scope.parts().postings().length(ranked.documents[rank]);
    }
    boolean isSelective = read < MAX_ENTRIES_PER_DOCUMENT * scope.documents().count();
    if (isSelective) {
      add(ranked, count, 1, range, plan);
    }
    return isSelective;
  }

  /** Chooses among the first {@code count} ranked centroids of a token or a group. */
  private void add(CandidateList ranked, int count, int weight, float range, SearchPlan plan) {
    StoredPostings postings = scope.parts().postings();
    if (centroids.length < lists + count) {
      centroids = Arrays.copyOf(centroids, 2 * (lists + count));
      listTokens = Arrays.copyOf(listTokens, centroids.length);
      leads = Arrays.copyOf(leads, centroids.length);
    }
    tokens++;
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
