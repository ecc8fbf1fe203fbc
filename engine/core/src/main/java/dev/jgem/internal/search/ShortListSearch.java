package dev.jgem.internal.search;

import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.StrangeGroups;
import dev.jgem.internal.store.DocumentTable;
import java.util.BitSet;

/**
 * Finds the hits that depend on a rare token which matches one of the query's {@link
 * StrangeGroups}.
 *
 * <p>Rare tokens of several kinds often share a centroid, which then has a short posting list and
 * describes each kind only loosely. No centroid scores high for a strange group, so such a token
 * may beat them all, and the group's weight then makes its document a hit. This class therefore
 * hands some tokens to a {@link SuspectList}, in two rounds. The first round samples the short
 * lists of the group's best centroids. The second takes every token of the short lists in which a
 * sampled token or an outlier matched, since more of its kind may share its centroid.
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class ShortListSearch {
  /** A list is short if it has at most this share of the mean list's entries. */
  private static final double SHORT_SHARE = 0.25;

  /** A group samples this many short lists for each list that the plan allows its tokens. */
  private static final double SAMPLED_LISTS = 0.4;

  private static final int SAMPLES_PER_LIST = 8;
  private static final int CODES_PER_LINE = 32;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final SearchScope scope;
  private final SuspectList suspects;
  private final BitSet chosen = new BitSet();
  private final int[] documents = new int[SuspectList.BATCH_DOCUMENTS];

  /** For each of the {@link #documents}, the centroid whose tokens are to be examined. */
  private final int[] centroids = new int[SuspectList.BATCH_DOCUMENTS];

  private int waiting;
  private final long[] start = new long[1];
  private final long[] end = new long[1];

  ShortListSearch(SearchScope scope, SuspectList suspects) {
    this.scope = scope;
    this.suspects = suspects;
  }

  /** Scores the shard's suspects exactly. Call it after the outliers have been examined. */
  void search(StrangeGroups groups, int listsPerToken) {
    if (groups.count() == 0) {
      return;
    }
    StoredPostings stored = scope.trainedParts().postings();
    double meanLength = (double) stored.entries().length() / scope.snapshot.shape().centroids();
    chosen.clear();
    for (int group = 0; group < groups.count(); group++) {
      CandidateList ranked = groups.rankCentroids(group, scope.deadline);
      int lists = (int) (SAMPLED_LISTS * groups.size(group) * listsPerToken);
      for (int rank = 0; rank < ranked.size && lists > 0; rank++) {
        if (stored.length(ranked.documents[rank]) <= SHORT_SHARE * meanLength) {
          chosen.set(ranked.documents[rank]);
          lists--;
        }
      }
    }
    examineChosen(SAMPLES_PER_LIST);
    chosen.clear();
    BitSet matched = suspects.matchedCentroids;
    for (int c = matched.nextSetBit(0); c >= 0; c = matched.nextSetBit(c + 1)) {
      chosen.set(c, stored.length(c) <= SHORT_SHARE * meanLength);
    }
    examineChosen(Integer.MAX_VALUE);
  }

  /** Examines up to {@code most} evenly spaced documents of each chosen list. */
  private void examineChosen(int most) {
    PostingLists recent = scope.trainedParts().recentPostings();
    for (int c = chosen.nextSetBit(0);
        c >= 0 && !scope.deadline.mustStop();
        c = chosen.nextSetBit(c + 1)) {
      queue(scope.trainedParts().postings(), c, most);
      if (recent != null) {
        queue(recent, c, most);
      }
    }
    examineWaiting();
  }

  private void queue(PostingLists lists, int centroid, int most) {
    lists.locate(centroid, start, end, 0);
    long length = end[0] - start[0];
    long count = Math.min(length, most);
    for (long i = 0; i < count; i++) {
      int document = lists.entries().get(start[0] + (2 * i + 1) * length / (2 * count));
      // A recent list may name documents that are newer than the search's snapshot.
      if (document < scope.documents().count() && suspects.isWanted(document)) {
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
    DocumentTable table = scope.documents();
    TokenCodes codes = scope.trainedParts().codes();
    int sum = 0;
    for (int i = 0; i < waiting; i++) {
      long first = table.firstToken(documents[i]);
      for (int at = table.tokens(documents[i]) - 1; at >= 0; at -= CODES_PER_LINE) {
        sum += codes.get(first + at);
      }
    }
    touched = sum;
    for (int i = 0; i < waiting; i++) {
      long first = table.firstToken(documents[i]);
      int tokens = table.tokens(documents[i]);
      int centroid = centroids[i];
      for (int at = 0; at < tokens; at++) {
        if (codes.get(first + at) == centroid) {
          suspects.examine(documents[i], first + at);
        }
      }
    }
    suspects.score();
    waiting = 0;
  }
}
