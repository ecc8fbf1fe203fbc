package dev.jgem.internal.search.candidates;

import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.CentroidTableBuilder;
import java.util.Arrays;

/**
 * Chooses the posting lists that a query reads: for each token, the lists of its best centroids,
 * best first. A group of nearly equal tokens chooses together, as if it were one token.
 *
 * <p>Each token has a <b>baseline</b>, the score that is assumed for a document in none of the
 * token's lists. Each list has a <b>lead</b>, its centroid's score minus the baseline. {@link
 * PostingScan} ranks documents by adding up leads. In the comments below, the range is {@link
 * CentroidTableBuilder#range}.
 *
 * <p>The thread that runs the search makes the choice, and then all its team may read it.
 */
public final class PostingListChoice {
  /**
   * The baseline lies below the best unread centroid's score, by this share of the gap between that
   * centroid and the token's best one.
   */
  private static final float BASELINE_DROP = 0.5f;

  /** A list is read only if its lead is at least {@code MIN_LEAD * range / plan.lists}. */
  private static final float MIN_LEAD = 2.4f;

  /**
   * A group's leads are divided by this power of its size, because its tokens' errors are
   * correlated and do not average out.
   */
  private static final double GROUP_DISCOUNT = 0.25;

  /**
   * A token may have a plateau if the scores of its usual lists fall by less than this share of the
   * range; see {@link #addPlateau}.
   */
  private static final float FLAT_DROP = 0.12f;

  /** A plateau ends where the scores have fallen from the best by this share of the range. */
  private static final float CLIFF_DROP = 0.25f;

  /**
   * A plateau has at most this multiple of the centroids in the upper half of its fall. With more,
   * the scores form a slope.
   */
  private static final float MAX_SLOPE_RATIO = 2;

  /**
   * A plateau with more list entries than this for each document is not read in full. It may belong
   * to a marker token that every document contains.
   */
  private static final double MAX_ENTRIES_PER_DOCUMENT = 0.75;

  /** The centroid of each chosen list. */
  int[] centroids = new int[0];

  /** The query token or group that chose each list, numbered from 1. */
  int[] listTokens = new int[0];

  float[] leads = new float[0];
  int lists;
  int tokens;

  /** The total length of the chosen lists, in the shard for which they were chosen. */
  public long entries;

  /** The sum of each token's best lead, which is the highest total that a document can reach. */
  double leadSum;

  private final SearchScope scope;
  private final CandidateList tokenCentroids = new CandidateList();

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
        tokenCentroids.reset(best.count(lane));
        for (; tokenCentroids.size < best.count(lane); tokenCentroids.size++) {
          tokenCentroids.documents[tokenCentroids.size] = best.row(lane, tokenCentroids.size);
          tokenCentroids.scores[tokenCentroids.size] = best.score(lane, tokenCentroids.size);
        }
        int count = usualCount(tokenCentroids, 1, plan);
        boolean isFlat =
            tokenCentroids.scores[0] - tokenCentroids.scores[count] < FLAT_DROP * table.range();
        if (!isFlat || !addPlateau(table.rankOwnCentroids(lane), count, table.range(), plan)) {
          add(tokenCentroids, count, 1, table.range(), plan);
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

  /**
   * Returns how many lists the plan allows one token, or a group of {@code weight} tokens. Long
   * lists reduce the count: it stops once they hold as many entries as the allowed number of
   * average lists. One centroid is always left over, to set the baseline.
   */
  private int usualCount(CandidateList ranked, int weight, SearchPlan plan) {
    StoredPostings postings = scope.trainedParts().postings();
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
   * Chooses all the lists of a plateau: a set of best centroids that score alike and far above the
   * rest, as in strongly clustered data. Any cut among them would be arbitrary.
   *
   * <p>Chooses nothing and returns false if the usual count covers the plateau, if the scores fall
   * smoothly as a stop word's do, or if the lists hold nearly all documents.
   */
  private boolean addPlateau(CandidateList ranked, int usualCount, float range, SearchPlan plan) {
    int onTop = ranked.countAbove(ranked.scores[0] - CLIFF_DROP / 2 * range);
    int count = ranked.countAbove(ranked.scores[0] - CLIFF_DROP * range);
    if (count <= usualCount || count == ranked.size || count > MAX_SLOPE_RATIO * onTop) {
      return false;
    }
    long read = 0;
    for (int rank = 0; rank < count; rank++) {
      read += scope.trainedParts().postings().length(ranked.documents[rank]);
    }
    boolean isSelective = read < MAX_ENTRIES_PER_DOCUMENT * scope.documents().count();
    if (isSelective) {
      add(ranked, count, 1, range, plan);
    }
    return isSelective;
  }

  /**
   * Chooses those of the first {@code count} ranked centroids whose leads are large enough, for one
   * token or for a group of {@code weight} tokens.
   */
  private void add(CandidateList ranked, int count, int weight, float range, SearchPlan plan) {
    StoredPostings postings = scope.trainedParts().postings();
    if (centroids.length < lists + count) {
      centroids = Arrays.copyOf(centroids, 2 * (lists + count));
      listTokens = Arrays.copyOf(listTokens, centroids.length);
      leads = Arrays.copyOf(leads, centroids.length);
    }
    tokens++;
    float baseline = ranked.scores[count];
    baseline -= BASELINE_DROP * (ranked.scores[0] - baseline);
    // A stop word's lists are long and score almost alike, so this threshold skips most of them.
    float minScore = baseline + MIN_LEAD / plan.lists * range;
    float discount = (float) Math.pow(weight, -GROUP_DISCOUNT);
    float bestLead = 0;
    for (int rank = 0; rank < count && ranked.scores[rank] >= minScore; rank++) {
      centroids[lists] = ranked.documents[rank];
      entries += postings.length(centroids[lists]);
      listTokens[lists] = tokens;
      leads[lists] = (ranked.scores[rank] - baseline) * discount;
      bestLead = Math.max(bestLead, leads[lists++]);
    }
    leadSum += bestLead;
  }
}
