package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.scoring.MaxSim;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.QueryFit;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;

/**
 * Finds the hits that the approximate stages would miss because they depend on outliers, whose
 * centroids say little about them. It compares outliers directly with the query. If an outlier
 * matches a query token better than that token's best centroid does, the outlier's document becomes
 * a suspect, and is scored exactly.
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

  /** The number of documents that are examined between two checks of the deadline. */
  private static final int BATCH_DOCUMENTS = 128;

  /** The number of tokens that are fetched together, so that their cache misses overlap. */
  private static final int BATCH_TOKENS = 32;

  private final SearchScope scope;
  private final QueryTokens query;
  private final ParallelScoring exact;
  private final ResultHeap hits;

  /** The documents that are to be scored exactly. */
  private final CandidateList suspects = new CandidateList();

  private final RowBlock block;
  private final float[] products = new float[BATCH_TOKENS * FloatPanel.WIDE];

  /** The outliers that wait to be compared. {@link #owners} holds the document of each. */
  private final long[] tokens = new long[BATCH_TOKENS];

  private final int[] owners = new int[BATCH_TOKENS];
  private int gathered;
  private long compared;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  OutlierSearch(SearchScope scope, QueryTokens query, ParallelScoring exact, ResultHeap hits) {
    this.scope = scope;
    this.query = query;
    this.exact = exact;
    this.hits = hits;
    block = new RowBlock(BATCH_TOKENS, query.dimensions);
  }

  /**
   * Returns whether to scan exactly instead, because comparing the outliers that are due would
   * exceed the budget, and the plan and the timeout allow a scan.
   */
  boolean costsMoreThanAScan(ShardProgress shard) {
    OutlierList outliers = scope.trainedParts().outliers();
    long runs =
        outliers.firstRunOf(shard.firstExamined)
            - outliers.firstRunOf(shard.firstSuspect(outliers));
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
  void search(QueryFit fit, ShardProgress shard) {
    OutlierList outliers = scope.trainedParts().outliers();
    for (int next = 0;
        next < outliers.oversizedCount() && !scope.deadline.mustStop();
        scoreSuspects()) {
      next = listOversized(next);
    }
    long end = outliers.firstRunOf(shard.firstExamined);
    shard.firstExamined = Math.min(shard.firstExamined, shard.firstSuspect(outliers));
    compared = 0;
    for (long run = outliers.firstRunOf(shard.firstExamined);
        run < end && !scope.deadline.mustStop();
        scoreSuspects()) {
      run = listSuspects(run, end, fit);
    }
    shard.spent += shard.cost.scattered((double) compared);
  }

  private void scoreSuspects() {
    int scored = suspects.size == 0 ? 0 : exact.score(suspects, 0, suspects.size);
    for (int i = 0; i < scored; i++) {
      hits.offer(ScoreKeys.of(suspects.scores[i], scope.base + suspects.documents[i]));
      scope.markScored(suspects.documents[i]);
    }
  }

  /**
   * Lists the suspects among one batch of documents, and returns the run to continue from. A run is
   * a record of the outlier list that names consecutive tokens of one document.
   */
  private long listSuspects(long firstRun, long endRun, QueryFit fit) {
    OutlierList outliers = scope.trainedParts().outliers();
    DocumentTable documents = scope.documents();
    long run = firstRun;
    suspects.reset(BATCH_DOCUMENTS);
    gathered = 0;
    for (int seen = 0; run < endRun && seen < BATCH_DOCUMENTS; seen++) {
      int document = outliers.document(run);
      long end = run;
      int count = 0;
      for (; end < endRun && outliers.document(end) == document; end++) {
        count += outliers.length(end);
      }
      if (isWanted(document) && count > documents.tokens(document) / WHOLE_DOCUMENT_RATIO) {
        suspects.documents[suspects.size++] = document;
      } else if (isWanted(document)) {
        for (; run < end; run++) {
          gather(
              document,
              documents.firstToken(document) + outliers.first(run),
              outliers.length(run),
              fit);
        }
      }
      run = end;
    }
    compare(fit);
    return run;
  }

  private void gather(int document, long first, int count, QueryFit fit) {
    for (long token = first; token < first + count; token++) {
      if (gathered == BATCH_TOKENS) {
        compare(fit);
      }
      owners[gathered] = document;
      tokens[gathered++] = token;
    }
  }

  /**
   * Compares the gathered outliers with the query. An outlier's document becomes a suspect if the
   * outlier scores higher with some query token than that token's best centroid does.
   */
  private void compare(QueryFit fit) {
    VectorRows vectors = scope.snapshot.vectors();
    int sum = 0;
    for (int i = 0; i < gathered; i++) {
      if (scope.pagesIn) {
        vectors.pageIn(tokens[i], 1);
      }
      sum += vectors.prefetchIsolated(tokens[i]);
    }
    touched = sum;
    for (int i = 0; i < gathered; i++) {
      vectors.read(tokens[i], 1, block.values, i);
    }
    for (int p = 0; p < query.panelCount; p++) {
      FloatPanel panel = query.panels[p];
      MaxSim.compare(
          panel, block, gathered, scope.snapshot.shape().metric() == MetricCode.L2, products);
      for (int i = 0; i < gathered; i++) {
        boolean matches = false;
        for (int lane = 0; lane < panel.count(); lane++) {
          matches |= products[i * panel.width() + lane] > fit.scores[p * FloatPanel.WIDE + lane];
        }
        if (matches && !suspects.contains(owners[i])) {
          suspects.documents[suspects.size++] = owners[i];
        }
      }
    }
    compared += gathered;
    gathered = 0;
  }

  /** Lists one batch of oversized documents as suspects, and returns the index to continue from. */
  private int listOversized(int first) {
    OutlierList outliers = scope.trainedParts().outliers();
    int next = first;
    suspects.reset(BATCH_DOCUMENTS);
    for (; next < outliers.oversizedCount() && suspects.size < BATCH_DOCUMENTS; next++) {
      int document = outliers.oversized().get(next);
      if (isWanted(document)) {
        suspects.documents[suspects.size++] = document;
      }
    }
    return next;
  }

  private boolean isWanted(int document) {
    return scope.selection.contains(document) && !scope.isScored(document);
  }
}
