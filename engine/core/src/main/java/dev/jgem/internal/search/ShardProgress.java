package dev.jgem.internal.search;

import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.QueryFit;
import dev.jgem.layout.IndexShape;

/**
 * Tracks the current search in one shard, and decides whether the shard needs a wider attempt or an
 * exact scan. It holds the shard's plan, the cost so far, the estimate of the missed hits ({@link
 * MissEstimate}) and the number of misses that are acceptable ({@link MissAllowance}).
 *
 * <p>Only the thread that runs the search may use it.
 */
final class ShardProgress {
  /**
   * From this share of strange tokens on, the first attempt probes deeper, because the query's
   * other tokens are not enough to find its best documents.
   */
  private static final double DEEP_PROBE_STRANGE_SHARE = 0.5;

  /**
   * If an exact scan costs less than this multiple of what has been spent, the search tolerates
   * fewer misses, because stopping saves little.
   */
  private static final double CHEAP_SCAN_RATIO = 8;

  /**
   * If this share of the k hits came from the last batch of candidates, more hits probably follow.
   */
  private static final double LATE_SHARE = 0.35;

  /** The multiple of a stage's risk that the estimated misses must exceed to justify more work. */
  private static final float TOLERANCE = 2;

  /** An exact scan may take this multiple of its estimated cost when memory is slow. */
  private static final double SCAN_TIME_FACTOR = 2;

  /** A whole attempt takes about this multiple of the time of its tables. */
  private static final double ATTEMPT_OVER_TABLES = 3;

  final MissEstimate misses = new MissEstimate();
  final MissAllowance allowance = new MissAllowance();

  SearchPlan plan = new SearchPlan();
  SearchCostModel cost;

  /** The cost of the shard's approximate stages so far, in the units of {@link SearchCostModel}. */
  double spent;

  /**
   * The outliers of all documents from this one on have been compared with the query. It equals the
   * number of documents until any have been compared.
   */
  int firstExamined;

  /** Whether an exact scan of the shard should end before the search's timeout. */
  boolean hasTimeToScan;

  /** Whether the search is an {@link UnevenShardSearch}. */
  boolean isUneven;

  /**
   * Whether a shard whose codebook fits the query better has given k hits. This one is then
   * probably on another subject, and deserves less care.
   */
  boolean isOutranked;

  /** Whether the last attempt left its outliers for later. */
  boolean hasDeferredOutliers;

  /** About the highest score that a document of the shard has by its centroids and residuals. */
  double bestRoughScore;

  private double strangeShare;
  private boolean isOnlyShard;

  /** The number of new hits that the current attempt is expected to find, or 0 in the first one. */
  private double expectedNewHits;

  /** Whether other evidence supports the estimate that the first attempt missed many hits. */
  private boolean areMissesLikely;

  /**
   * Whether the last attempt was a wider one that did not raise the bar. An exact scan would then
   * probably find no new hit either. So the usual risks apply, even if a scan is cheap or the
   * budget cut the rescoring short. If the rescoring went well, the candidates that it left are
   * ignored.
   */
  private boolean wasFruitless;

  /** The bar when the current wider attempt was planned. */
  private double barBeforeAttempt;

  ShardProgress(IndexShape shape) {
    cost = new SearchCostModel(shape, 0, 0);
  }

  /** Begins a search, which may spend {@code nanosAllowed} on this shard before its timeout. */
  void start(SearchPlan first, SearchCostModel costs, int k, int shards, long nanosAllowed) {
    plan = first;
    cost = costs;
    spent = 0;
    isOnlyShard = shards == 1;
    isOutranked = false;
    firstExamined = costs.shape().documents();
    expectedNewHits = 0;
    areMissesLikely = false;
    wasFruitless = false;
    misses.chamferErrors.reset();
    misses.residualErrors.reset();
    allowance.start(k, shards);
    plan.shareAmong(shards);
    // Scan only if there is time. An unfinished scan has seen only the first documents, whereas
    // even a narrow plan draws its candidates from the whole shard.
    hasTimeToScan = SCAN_TIME_FACTOR * cost.exact(cost.matches()) < (double) nanosAllowed;
    if (hasTimeToScan) {
      scanIfCheaper();
    }
    if (plan.widens()) {
      allowance.adaptToCost(cost.expected(plan) * shards);
    }
  }

  boolean isFirstAttempt() {
    return expectedNewHits == 0;
  }

  /**
   * Adapts the first attempt to how well the query fits the codebook. A query that fits badly takes
   * smaller risks. It may also probe more clusters, because its best centroids often lie in
   * clusters that look unpromising.
   */
  void adaptToFit(QueryFit fit, OutlierList outliers) {
    OutlierRule rule = outliers.rule();
    strangeShare = fit.strangeShare(rule);
    if (plan.widens()) {
      allowance.adaptToFit(
          fit.meanError(rule),
          strangeShare,
          OutlierPolicy.commonness(outliers, cost.shape()),
          isOutranked);
      if (!isOutranked && strangeShare >= DEEP_PROBE_STRANGE_SHARE) {
        plan.probeDeeper(cost.matches());
      }
    }
  }

  /**
   * Deepens the first attempt if the selected documents are on other subjects than the query, or
   * replaces it with an exact scan if that is then cheaper. If the deeper search could not end in
   * time, the plan stays and the result is partial.
   */
  void adaptToSelection(SearchScope scope, QueryFit fit, long tableNanos) {
    double depth =
        plan.widens() ? SelectionOverlap.depthFor(scope, fit.bestCentroids, cost.tokens()) : 1;
    if (depth == 1) {
      return;
    }
    if (scope.deadline.isSet()
        && scope.deadline.nanosLeft() < depth * ATTEMPT_OVER_TABLES * (double) tableNanos) {
      scope.deadline.markCut();
      return;
    }
    plan.deepen(depth, cost.matches());
    if (hasTimeToScan) {
      scanIfCheaper();
    }
  }

  /**
   * Returns the first document whose outliers the current attempt should compare with the query.
   */
  int firstSuspect(OutlierList outliers) {
    return OutlierPolicy.firstSuspect(outliers, cost.shape(), strangeShare, !isFirstAttempt());
  }

  /**
   * Returns whether the shard needs another attempt, because too many of the documents that were
   * left out are expected to beat the bar. Documents that never became candidates and candidates
   * that got only their qCH have separate limits.
   *
   * <p>A second attempt costs far more than the first. So it requires either a large estimate, or a
   * smaller one that {@link #checkEvidenceOfMisses} has confirmed.
   *
   * @param share the share of the usual misses that are acceptable
   */
  boolean isUnsettled(double bar, double share) {
    double usual = allowance.hits(TOLERANCE * plan.listRisk);
    double tolerated = usual;
    // With several shards, spent overstates a shard's cost, as it includes tables that they share.
    if (isOnlyShard && !wasFruitless && cost.exact(cost.matches()) < CHEAP_SCAN_RATIO * spent) {
      tolerated = allowance.hits(plan.listRisk);
    } else if (isFirstAttempt() && !areMissesLikely) {
      tolerated = Math.max(usual, allowance.hitsBeforeRetry(plan.retryRisk));
    }
    // The rescoring has kept within its own risk, unless the budget stopped it or its scores were
    // inaccurate.
    boolean rescoredWell = (spent < cost.budget() || wasFruitless) && !misses.areResidualsRough();
    double toleratedUnrefined =
        rescoredWell
            ? allowance.hits(plan.rescoreRisk) + tolerated
            : allowance.hits(TOLERANCE * plan.rescoreRisk);
    // Each attempt leaves more candidates unrefined than the one before, and their tiny chances add
    // up. Without this exception, attempts that find nothing could go on to an exact scan.
    boolean ignoresUnrefined = wasFruitless && spent < cost.budget() && !misses.areResidualsRough();
    return plan.widens()
        && (misses.unlistedAbove(bar) > share * tolerated
            || (!ignoresUnrefined && misses.unrefinedAbove(bar) > share * toleratedUnrefined));
  }

  /**
   * Returns whether this is the first attempt and its estimated misses are so many that {@link
   * #checkEvidenceOfMisses} should be called.
   */
  boolean isFirstAttemptDoubtful(double bar) {
    return plan.widens()
        && isFirstAttempt()
        && misses.unlistedAbove(bar) > allowance.hits(TOLERANCE * plan.listRisk);
  }

  /**
   * Looks for evidence that the first attempt really missed many hits: either many hits came from
   * the last candidates, or those candidates score hardly better than a sample of all documents.
   *
   * @param scored the reranked candidates, with their exact scores
   * @param sample documents from all over the shard, with their qCH
   */
  void checkEvidenceOfMisses(CandidateList scored, CandidateList sample, double bar) {
    areMissesLikely =
        misses.lateHits(scored, bar) >= LATE_SHARE * plan.k
            || misses.isOrderWeak(sample, cost.matches());
  }

  /**
   * After a wider attempt, tells the allowance how many hits were expected and how many were found.
   */
  void noteOutcome(CandidateList scored, double bar) {
    if (!isFirstAttempt()) {
      int found = scored.countAbove(bar);
      wasFruitless = found == 0 && bar <= barBeforeAttempt;
      // An attempt that finds many hits raises the bar, so it cannot find all that were expected to
      // beat the old bar. The expectation is then capped at k.
      allowance.noteAttempt(
          3 * found > plan.k ? Math.min(plan.k, expectedNewHits) : expectedNewHits, found);
    }
  }

  /** Plans the next attempt, which is an exact scan if a wider attempt would exceed the budget. */
  void widen(double bar) {
    barBeforeAttempt = bar;
    expectedNewHits = misses.unlistedAbove(bar) + misses.unrefinedAbove(bar);
    boolean coveredEverything = plan.ef >= cost.matches() && plan.probes >= cost.shape().clusters();
    plan.widen(cost.matches());
    // A plan that already covered everything cannot grow, so use up the budget to force a scan.
    spent = coveredEverything ? Math.max(spent, cost.budget()) : spent;
    scanIfCheaper();
  }

  private void scanIfCheaper() {
    if (plan.adapts
        && plan.route != SearchPlan.Route.EXACT
        && spent + cost.expected(plan) > cost.budget()) {
      plan.route = SearchPlan.Route.EXACT;
    }
  }

  /**
   * Returns how many documents the remaining budget can rescore: at least 2k, and unlimited if the
   * plan cannot widen.
   */
  int affordableRescorings() {
    return plan.widens()
        ? (int) Math.max(2.0 * plan.k, Math.ceil((cost.budget() - spent) / cost.rescoring(1)))
        : Integer.MAX_VALUE;
  }
}
