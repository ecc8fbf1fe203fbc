package dev.jgem.internal.search;

import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.tables.QueryFit;
import dev.jgem.layout.IndexShape;

/** How far the search in hand has come in one shard: its plan, its cost and what it left behind. */
final class ShardProgress {
  /** With this share of strange tokens, the others no longer lead to a query's best documents. */
  private static final double STRANGE_QUERY = 0.5;

  /**
   * Where an exact scan costs less than this many times what was spent, little risk is worth
   * taking.
   */
  private static final double CHEAP_SCAN_RATIO = 8;

  /** This share of the hits among the last candidates shows that more are to come. */
  private static final double LATE_SHARE = 0.35;

  /** Once a search has had to widen, it goes on while it leaves this many times the lists' risk. */
  private static final float TOLERANCE = 2;

  /** A scan may take this many times its estimated cost, when memory is slow. */
  private static final double SCAN_TIME_FACTOR = 2;

  final MissEstimate misses = new MissEstimate();
  final MissAllowance allowance = new MissAllowance();

  SearchPlan plan = new SearchPlan();
  SearchCostModel cost;

  /** What its approximate stages have cost, in the units of {@link SearchCostModel}. */
  double spent;

  /**
   * The first of the shard's documents whose outliers were compared with the query, if any were.
   */
  int firstExamined;

  /** Whether an exact scan of the shard should end before the search's timeout. */
  boolean hasTimeToScan;

  private double strangeShare;
  private boolean isOnlyShard;

  /** The hits that the attempt in hand is expected to find, or 0 if it is the first. */
  private double awaitedHits;

  /** Whether something bears out the estimate of the hits that the first attempt left behind. */
  private boolean areMissesLikely;

  ShardProgress(IndexShape shape) {
    cost = new SearchCostModel(shape, 0, 0);
  }

  /** Begins a search, which has {@code nanosAllowed} for this shard before its timeout. */
  void start(SearchPlan first, SearchCostModel costs, int k, int shards, long nanosAllowed) {
    plan = first;
    cost = costs;
    spent = 0;
    isOnlyShard = shards == 1;
    firstExamined = costs.shape().documents();
    awaitedHits = 0;
    areMissesLikely = false;
    misses.chamferErrors.reset();
    misses.residualErrors.reset();
    allowance.start(k, shards);
    plan.shareAmong(shards);
    // A scan that a timeout ends has seen only the first documents, and a narrow plan sees all.
    hasTimeToScan = SCAN_TIME_FACTOR * cost.exact(cost.matches()) < (double) nanosAllowed;
    if (hasTimeToScan) {
      scanIfCheaper();
    }
    if (plan.widens()) {
      allowance.adaptToCost(cost.expected(plan) * shards);
    }
  }

  boolean isFirstAttempt() {
    return awaitedHits == 0;
  }

  /**
   * Adapts the first attempt to how well the query fits the codebook. The best centroids of a query
   * that fits badly lie in unlikely clusters.
   */
  void adaptToFit(QueryFit fit, OutlierList outliers) {
    OutlierRule rule = outliers.rule();
    strangeShare = fit.strangeShare(rule);
    if (plan.widens()) {
      allowance.adaptToFit(
          fit.meanError(rule), strangeShare, OutlierPolicy.commonness(outliers, cost.shape()));
      if (strangeShare >= STRANGE_QUERY) {
        plan.probeDeeper(cost.matches());
      }
    }
  }

  /** The first document whose outliers the attempt in hand should compare with the query. */
  int firstSuspect(OutlierList outliers) {
    return OutlierPolicy.firstSuspect(outliers, cost.shape(), strangeShare, !isFirstAttempt());
  }

  /**
   * Whether too many documents that were left behind are expected to beat the bar. A second attempt
   * costs far more than the first, so it takes a large estimate, or signs that bear a smaller one
   * out.
   */
  boolean isUnsettled(double bar) {
    double usual = allowance.hits(TOLERANCE * plan.listRisk);
    double tolerated = usual;
    // One of several shards has paid for tables that serve the others too.
    if (isOnlyShard && cost.exact(cost.matches()) < CHEAP_SCAN_RATIO * spent) {
      tolerated = allowance.hits(plan.listRisk);
    } else if (isFirstAttempt() && !areMissesLikely) {
      tolerated = Math.max(usual, allowance.hitsBeforeRetry(plan.retryRisk));
    }
    // A rescoring has not kept to its risk if the budget ended it, or if its own scores were rough.
    boolean rescoredWell = spent < cost.budget() && !misses.areResidualsRough();
    double unrefined =
        rescoredWell
            ? allowance.hits(plan.rescoreRisk) + tolerated
            : allowance.hits(TOLERANCE * plan.rescoreRisk);
    return plan.widens()
        && (misses.unlistedAbove(bar) > tolerated || misses.unrefinedAbove(bar) > unrefined);
  }

  /** Whether the first attempt has left so many hits behind, by its estimate, that signs count. */
  boolean isFirstAttemptDoubtful(double bar) {
    return plan.widens()
        && isFirstAttempt()
        && misses.unlistedAbove(bar) > allowance.hits(TOLERANCE * plan.listRisk);
  }

  /**
   * Looks for signs that such an estimate is right: hits among the last candidates, or candidates
   * that are hardly better than a sample of all documents.
   */
  void noteDoubts(CandidateList scored, CandidateList sample, double bar) {
    areMissesLikely =
        misses.lateHits(scored, bar) >= LATE_SHARE * plan.k
            || misses.isOrderWeak(sample, cost.matches());
  }

  /** Notes the exact scores that an attempt ended with. */
  void noteOutcome(CandidateList scored, double bar) {
    if (!isFirstAttempt()) {
      int found = scored.countAbove(bar);
      // An attempt that replaces many hits raises the bar, and cannot find all that were awaited.
      allowance.noteAttempt(
          3 * found > plan.k ? Math.min(plan.k, awaitedHits) : awaitedHits, found);
    }
  }

  /** Plans the next attempt, which is an exact scan if a wider one would pass the budget. */
  void widen(double bar) {
    awaitedHits = misses.unlistedAbove(bar) + misses.unrefinedAbove(bar);
    boolean wasWhole = plan.ef >= cost.matches() && plan.probes >= cost.shape().clusters();
    plan.widen(cost.matches());
    spent = wasWhole ? Math.max(spent, cost.budget()) : spent;
    scanIfCheaper();
  }

  private void scanIfCheaper() {
    if (plan.adapts
        && plan.route != SearchPlan.Route.EXACT
        && spent + cost.expected(plan) > cost.budget()) {
      plan.route = SearchPlan.Route.EXACT;
    }
  }

  /** The documents that the rest of the budget can rescore. */
  int affordableRescorings() {
    return plan.widens()
        ? (int) Math.max(2.0 * plan.k, Math.ceil((cost.budget() - spent) / cost.rescoring(1)))
        : Integer.MAX_VALUE;
  }
}
