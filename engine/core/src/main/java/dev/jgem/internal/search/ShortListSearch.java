package dev.jgem.internal.search;

import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.scoring.TokenRanges;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.StrangeGroups;
import java.util.BitSet;

/**
 * Finds the hits that depend on a rare token which matches one of the query's {@link
 * StrangeGroups}.
 *
 * <p>Rare tokens of several kinds often share a centroid, which then has a short posting list and
 * describes each kind only loosely. No centroid scores high for a strange group, so such a token
 * may beat them all, and the group's weight then makes its document a hit. This class therefore
 * hands some tokens to a {@link SuspectList}, in two rounds. The first round takes the group's best
 * centroids among those with short lists, and samples their lists. The second takes every token of
 * the short lists in which a sampled token or an outlier matched, since more of its kind may share
 * its centroid.
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class ShortListSearch {
  /** A list is short if it has at most this share of the mean list's entries. */
  private static final double SHORT_SHARE = 0.25;

  /** A group samples this many short lists for each list that the plan allows its tokens. */
  private static final double SAMPLED_PER_PLANNED_LIST = 1.0 / 3;

  private static final int SAMPLES_PER_LIST = 8;

  private final SearchScope scope;
  private final SuspectList suspects;
  private final OutlierSearch outliers;
  private final BitSet chosen = new BitSet();
  private final int[] documents = new int[SuspectList.BATCH_DOCUMENTS];

  /** For each of the {@link #documents}, the centroid whose tokens are to be examined. */
  private final int[] centroids = new int[SuspectList.BATCH_DOCUMENTS];

  private final TokenRanges ranges = new TokenRanges(SuspectList.BATCH_DOCUMENTS);
  private int waiting;

  /** The most entries of a short list. It applies to the stored and the recent part separately. */
  private long maxLength;

  private final long[] start = new long[1];
  private final long[] end = new long[1];

  ShortListSearch(SearchScope scope, SuspectList suspects, OutlierSearch outliers) {
    this.outliers = outliers;
    this.scope = scope;
    this.suspects = suspects;
  }

  /**
   * Compares the groups' means with the short lists, and with the outliers that {@link
   * OutlierSearch#search} left out, and scores the suspects exactly. Call it after that method.
   * Afterwards the suspect list still compares with the means.
   */
  void search(StrangeGroups groups, ShardProgress shard) {
    if (groups.count() == 0) {
      return;
    }
    StoredPostings stored = scope.trainedParts().postings();
    double meanLength = (double) stored.entries().length() / scope.snapshot.shape().centroids();
    maxLength = Math.max(SAMPLES_PER_LIST, (long) (SHORT_SHARE * meanLength));
    shard.spent += shard.cost.rankings(groups.count());
    chosen.clear();
    for (int group = 0; group < groups.count(); group++) {
      CandidateList ranked = groups.rankCentroids(group, stored, maxLength, scope.deadline);
      int lists = (int) (SAMPLED_PER_PLANNED_LIST * groups.size(group) * shard.plan.lists);
      for (int rank = 0; rank < Math.min(ranked.size, lists); rank++) {
        chosen.set(ranked.documents[rank]);
      }
    }
    suspects.compareWith(groups.means, groups.bestScores);
    outliers.examine(0, shard.firstExamined);
    examineChosen(true);
    chosen.clear();
    BitSet matched = suspects.matchedCentroids;
    for (int c = matched.nextSetBit(0); c >= 0; c = matched.nextSetBit(c + 1)) {
      chosen.set(c, stored.length(c) <= maxLength);
    }
    examineChosen(false);
  }

  /** Examines each chosen list, either whole or in an evenly spaced sample. */
  private void examineChosen(boolean samples) {
    PostingLists recent = scope.trainedParts().recentPostings();
    for (int c = chosen.nextSetBit(0);
        c >= 0 && !scope.deadline.mustStop();
        c = chosen.nextSetBit(c + 1)) {
      queue(scope.trainedParts().postings(), c, samples);
      if (recent != null) {
        queue(recent, c, samples);
      }
    }
    examineWaiting();
  }

  private void queue(PostingLists lists, int centroid, boolean samples) {
    lists.locate(centroid, start, end, 0);
    // A recent list may end in documents that are newer than the search's snapshot.
    while (end[0] > start[0] && lists.entries().get(end[0] - 1) >= scope.documents().count()) {
      end[0]--;
    }
    long length = end[0] - start[0];
    if (length > maxLength) {
      return;
    }
    long count = samples ? Math.min(length, SAMPLES_PER_LIST) : length;
    for (long i = 0; i < count; i++) {
      int document = lists.entries().get(start[0] + (2 * i + 1) * length / (2 * count));
      // Even a document that cannot be returned shows whether its list is worth reading whole.
      if (samples || suspects.isWanted(document)) {
        documents[waiting] = document;
        centroids[waiting++] = centroid;
      }
      if (waiting == documents.length) {
        examineWaiting();
        if (scope.deadline.mustStop()) {
          return;
        }
      }
    }
  }

  private void examineWaiting() {
    TokenCodes codes = scope.trainedParts().codes();
    ranges.load(scope.documents(), codes, documents, 0, waiting);
    for (int i = 0; i < waiting; i++) {
      for (int at = find(codes, i, 0); at < ranges.lengths[i]; at = find(codes, i, at + 1)) {
        suspects.examine(documents[i], ranges.firsts[i] + at);
      }
    }
    suspects.score();
    waiting = 0;
  }

  /**
   * Returns the position of a waiting document's next token that has the list's centroid, or the
   * document's length if there is none.
   */
  private int find(TokenCodes codes, int position, int from) {
    long first = ranges.firsts[position];
    int length = ranges.lengths[position];
    int centroid = centroids[position];
    for (int at = from; at < length; at++) {
      if (codes.get(first + at) == centroid) {
        return at;
      }
    }
    return length;
  }
}
