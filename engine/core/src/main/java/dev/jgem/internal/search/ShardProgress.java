package dev.jgem.internal.search;

import dev.jgem.internal.codebook.OutlierRule;
import dev.jgem.internal.codebook.Outliers;
import dev.jgem.layout.Shape;

/** How far the search in hand has come in one shard: its plan, its cost and what it left behind. */
final class ShardProgress {
  /** The first shards face a lower bar than the final one, and so lose less than they expect. */
  private static final double SHARDS_SHARING_RISK = 2.6;

  /** A query whose mean error is this share of an outlier's limit fits the codebook as most do. */
  private static final double USUAL_ERROR = 0.53;

  /** With this share of strange tokens, the others no longer lead to a query's best documents. */
  private static final double STRANGE_QUERY = 0.5;

  /** The shares at which a query is compared with the likelier outliers, and with all of them. */
  private static final double PARTLY_STRANGE_QUERY = 0.15;

  private static final double WHOLLY_STRANGE_QUERY = 0.65;

  /** With this share of outliers, the training did not have centroids for all that matter. */
  private static final double COMMON_OUTLIERS = 0.005;

  /**
   * A query that fits worse divides its risks by this power of its error, and at most by the limit.
   */
  private static final double CAUTION_POWER = 4;

  private static final double MAX_CAUTION = 3;

  /** The most by which common outliers divide the risks. */
  private static final double MAX_OUTLIER_CAUTION = 8;

  /**
   * A search that is expected to cost less than this takes smaller risks, which would save little.
   */
  private static final double CHEAP_NANOS = 400_000;

  /**
   * Where an exact scan costs less than this many times what was spent, little risk is worth
   * taking.
   */
  private static final double CHEAP_SCAN_RATIO = 8;

  /** This share of the hits among the last candidates shows that more are to come. */
  private static final double LATE_SHARE = 0.35;

  /** Once a search has had to widen, it goes on while it leaves this many times the lists' risk. */
  private static final float TOLERANCE = 2;

  /** The estimates start out as if they had foretold this many hits rightly. */
  private static final double PRIOR_HITS = 0.5;

  final MissEstimate misses = new MissEstimate();

  SearchPlan plan = new SearchPlan();
  SearchCost cost;

  /** What its approximate stages have cost, in the units of {@link SearchCost}. */
  double spent;

  /**
   * The first of the shard's documents whose outliers were compared with the query, if any were.
   */
  int firstExamined;

  private double strangeShare;
  private boolean isOnlyShard;

  /** The hits that a risk of 1 stands for in this shard. */
  private double hitsAtStake;

  /** The same for the risk of a retry, which does not depend on how well the query fits. */
  private double retryHitsAtStake;

  /** The hits that the attempt in hand is expected to find, or 0 if it is the first. */
  private double awaitedHits;

  /** The hits that the finished wider attempts were expected to find, and those that they found. */
  private double expectedHits;

  private int foundHits;

  /** The hits that the first attempt found in the later half of its candidates. */
  private int lateHits;

  ShardProgress(Shape shape) {
    cost = new SearchCost(shape, 0, 0);
  }

  void start(SearchPlan first, SearchCost costs, int k, int shards) {
    plan = first;
    cost = costs;
    spent = 0;
    isOnlyShard = shards == 1;
    firstExamined = costs.shape().documents();
    awaitedHits = 0;
    expectedHits = 0;
    foundHits = 0;
    misses.chamferErrors.reset();
    misses.residualErrors.reset();
    hitsAtStake = k * Math.min(1, SHARDS_SHARING_RISK / shards);
    plan.shareAmong(shards);
    scanIfCheaper();
    plan.adapts &= plan.widens;
    if (plan.adapts) {
      hitsAtStake /= Math.clamp(CHEAP_NANOS / cost.expected(plan) / shards, 1, MAX_CAUTION);
    }
    retryHitsAtStake = hitsAtStake;
  }

  /**
   * The number of hits that this shard may expect to lose at some risk. The estimates of those
   * losses err on the safe side, the more so the more documents they sum over. So the limit rises
   * as far as the wider attempts so far have found fewer hits than they were expected to.
   */
  double hits(float risk) {
    return risk * hitsAtStake * Math.max(1, (expectedHits + PRIOR_HITS) / (foundHits + PRIOR_HITS));
  }

  boolean isFirstAttempt() {
    return awaitedHits == 0;
  }

  /**
   * Adapts the first attempt to how well the query fits the codebook. Centroids say less about a
   * query that fits badly than its errors so far suggest, and its best ones lie in unlikely
   * clusters.
   */
  void heed(QueryFit fit, Outliers outliers) {
    OutlierRule rule = outliers.rule();
    strangeShare = fit.strangeShare(rule);
    if (plan.adapts) {
      hitsAtStake /=
          Math.clamp(Math.pow(fit.meanError(rule) / USUAL_ERROR, CAUTION_POWER), 1, MAX_CAUTION);
      // Where outliers are common, any query may match some of them far better than their
      // centroids.
      hitsAtStake /= Math.clamp(commonness(outliers), 1, MAX_OUTLIER_CAUTION);
      if (strangeShare >= STRANGE_QUERY) {
        plan.probeDeeper(cost.matches());
      }
    }
  }

  /**
   * The first document whose outliers are worth comparing with the query. The training gave its
   * worst tokens centroids of their own, so the outliers of later documents are the likelier to
   * matter.
   */
  int firstSuspect(Outliers outliers) {
    boolean areCommon = commonness(outliers) > 1;
    if (strangeShare >= (areCommon ? PARTLY_STRANGE_QUERY : WHOLLY_STRANGE_QUERY)
        || (strangeShare > 0 && !isFirstAttempt())) {
      return 0;
    }
    return strangeShare >= PARTLY_STRANGE_QUERY
        ? cost.shape().base().learned()
        : cost.shape().documents();
  }

  /**
   * Whether too many documents that were left behind are expected to beat the bar. A second attempt
   * costs far more than the first, so it takes a large estimate, or hits among the last candidates
   * that bear a smaller one out.
   */
  boolean isUnsettled(double bar) {
    double usual = hits(TOLERANCE * plan.listRisk);
    double tolerated = usual;
    // One of several shards has paid for tables that serve the others too.
    if (isOnlyShard && cost.exact(cost.matches()) < CHEAP_SCAN_RATIO * spent) {
      tolerated = hits(plan.listRisk);
    } else if (isFirstAttempt() && lateHits < LATE_SHARE * plan.k) {
      tolerated = Math.max(usual, plan.retryRisk * retryHitsAtStake);
    }
    // A rescoring has not kept to its risk if the budget ended it, or if its own scores were rough.
    boolean rescoredWell = spent < cost.budget() && !misses.areResidualsRough();
    double unrefined =
        rescoredWell ? hits(plan.rescoreRisk) + tolerated : hits(TOLERANCE * plan.rescoreRisk);
    return plan.adapts
        && (misses.unlistedAbove(bar) > tolerated || misses.unrefinedAbove(bar) > unrefined);
  }

  /** The share of outliers among the tokens, as a multiple of the share that counts as common. */
  private double commonness(Outliers outliers) {
    return (double) outliers.tokens() / (double) cost.shape().tokens() / COMMON_OUTLIERS;
  }

  /** Notes the exact scores that an attempt ended with. */
  void noteOutcome(Candidates scored, double bar) {
    foundHits += isFirstAttempt() ? 0 : scored.countAbove(bar);
    expectedHits += awaitedHits;
    boolean matters =
        isFirstAttempt() && misses.unlistedAbove(bar) > hits(TOLERANCE * plan.listRisk);
    lateHits = matters ? misses.lateHits(scored, bar) : 0;
  }

  /** Plans the next attempt, which is an exact scan if a wider one would pass the budget. */
  void widen(double bar) {
    awaitedHits = Math.min(plan.k, misses.unlistedAbove(bar) + misses.unrefinedAbove(bar));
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
    return plan.adapts
        ? (int) Math.max(2.0 * plan.k, Math.ceil((cost.budget() - spent) / cost.rescoring(1)))
        : Integer.MAX_VALUE;
  }
}
