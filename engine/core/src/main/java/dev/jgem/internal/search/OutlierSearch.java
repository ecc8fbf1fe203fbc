package dev.jgem.internal.search;

import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;

/**
 * Finds the hits that the approximate stages would miss because they depend on outliers, whose
 * centroids say little about them. It hands the outliers to a {@link SuspectList}, which compares
 * them directly with the query.
 *
 * <p>A query token that is near an outlier is itself far from every centroid, so only queries with
 * such strange tokens pay for the comparison. The exception is an oversized document, whose vectors
 * are much longer than their centroids. Under the dot product it may win any query, so it is always
 * a suspect.
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class OutlierSearch {
  /**
   * If more than one in this many of a document's tokens is an outlier, the document is scored
   * exactly without comparing its outliers first.
   */
  private static final int WHOLE_DOCUMENT_RATIO = 3;

  /** Under cosine, one outlier raises its document's score by about this much at most. */
  private static final double MAX_GAIN = 1;

  /**
   * Several outliers of one document match a query by more than chance only if the document is on
   * its subject. Its other tokens or its drift then show that, unless at least one in this many is
   * an outlier too.
   */
  private static final int UNLIKE_DOCUMENT_RATIO = 3;

  /** A query of up to this many tokens may consist of rare words alone, so that argument fails. */
  private static final int SHORT_QUERY_TOKENS = 8;

  private final SearchScope scope;
  private final SuspectList suspects;

  /** Documents with fewer outliers than this are passed over. */
  private int minOutliers;

  /** Whether only documents that are unlike the codebook as a whole are examined. */
  private boolean needsManyOutliers;

  OutlierSearch(SearchScope scope, SuspectList suspects) {
    this.scope = scope;
    this.suspects = suspects;
  }

  /**
   * Returns whether to scan exactly instead, because comparing the outliers that are due would
   * exceed the budget, and the plan and the timeout allow a scan. A strange group makes all
   * outliers due.
   */
  boolean costsMoreThanAScan(ShardProgress shard, boolean hasStrangeGroup) {
    OutlierList outliers = scope.trainedParts().outliers();
    long runs =
        outliers.firstRunOf(shard.firstExamined)
            - outliers.firstRunOf(hasStrangeGroup ? 0 : shard.firstSuspect(outliers));
    SearchCostModel cost = shard.cost;
    double selected = (double) cost.matches() / scope.documents().count();
    double tokens =
        (double) outliers.tokens() * (double) runs / (double) Math.max(1, outliers.count());
    double expected = selected * (cost.scattered((double) runs) + cost.row() * tokens);
    return shard.plan.widens()
        && runs > 0
        && shard.spent + expected > cost.budget()
        && shard.hasTimeToScan;
  }

  /**
   * Scores the shard's suspects exactly and offers them to the heap of hits. Skips the outliers
   * that an earlier attempt compared.
   */
  void search(ShardProgress shard) {
    OutlierList outliers = scope.trainedParts().outliers();
    for (int next = 0;
        next < outliers.oversizedCount() && !scope.deadline.mustStop();
        suspects.score()) {
      next = listOversized(next);
    }
    int end = shard.firstExamined;
    shard.firstExamined = Math.min(end, shard.firstSuspect(outliers));
    examine(shard.firstExamined, end);
  }

  /**
   * Returns whether {@link #MAX_GAIN} holds. A long query repeats words, which one outlier then
   * matches several times. So does a query with a strange group, which the caller must rule out.
   */
  static boolean canBoundGains(IndexShape shape, QueryTokens query) {
    return shape.metric() == MetricCode.COSINE && query.tokens <= QueryTokens.BLOCK_TOKENS;
  }

  /**
   * Searches after the shard's other stages, and skips the documents that have too few outliers to
   * lift even the shard's best rough score to the bar. A later attempt still examines those.
   *
   * @param shortfall the bar minus that score
   */
  void search(ShardProgress shard, double shortfall) {
    int firstExamined = shard.firstExamined;
    minOutliers = (int) Math.max(0, Math.ceil(shortfall / MAX_GAIN));
    needsManyOutliers = minOutliers > 1 && shard.cost.tokens() > SHORT_QUERY_TOKENS;
    search(shard);
    shard.firstExamined = minOutliers > 1 ? firstExamined : shard.firstExamined;
    minOutliers = 0;
    needsManyOutliers = false;
  }

  /** Examines the outliers of the documents {@code [from, to)}, and scores the suspects. */
  void examine(int from, int to) {
    OutlierList outliers = scope.trainedParts().outliers();
    long end = outliers.firstRunOf(to);
    for (long run = outliers.firstRunOf(from);
        run < end && !scope.deadline.mustStop();
        suspects.score()) {
      run = examineBatch(run, end);
    }
  }

  /**
   * Examines the outliers of one batch of documents, and returns the run to continue from. A run is
   * a record of the outlier list that names consecutive tokens of one document.
   */
  private long examineBatch(long firstRun, long endRun) {
    OutlierList outliers = scope.trainedParts().outliers();
    DocumentTable documents = scope.documents();
    long run = firstRun;
    for (int seen = 0; run < endRun && seen < SuspectList.BATCH_DOCUMENTS; seen++) {
      int document = outliers.document(run);
      long end = run;
      int count = 0;
      for (; end < endRun && outliers.document(end) == document; end++) {
        count += outliers.length(end);
      }
      boolean isWanted =
          count >= minOutliers
              && (!needsManyOutliers || UNLIKE_DOCUMENT_RATIO * count >= documents.tokens(document))
              && suspects.isWanted(document);
      if (isWanted && count > documents.tokens(document) / WHOLE_DOCUMENT_RATIO) {
        suspects.add(document);
      } else if (isWanted) {
        for (; run < end; run++) {
          long first = documents.firstToken(document) + outliers.first(run);
          for (int i = 0; i < outliers.length(run); i++) {
            suspects.examine(document, first + i);
          }
        }
      }
      run = end;
    }
    return run;
  }

  /** Lists one batch of oversized documents as suspects, and returns the index to continue from. */
  private int listOversized(int first) {
    OutlierList outliers = scope.trainedParts().outliers();
    int next = first;
    for (int listed = 0;
        next < outliers.oversizedCount() && listed < SuspectList.BATCH_DOCUMENTS;
        next++) {
      int document = outliers.oversized().get(next);
      if (suspects.isWanted(document)) {
        suspects.add(document);
        listed++;
      }
    }
    return next;
  }
}
