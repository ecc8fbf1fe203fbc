package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.search.plan.DeadlineCostModel;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.CandidateRefiner;
import dev.jgem.internal.search.scoring.ExactScorer;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.search.state.SearchScope;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * Makes the attempts of a {@link Searcher}, each in one shard, and collects their hits. An attempt
 * has four stages, of which {@link ApproximateStages} runs the first three:
 *
 * <ol>
 *   <li>Score the query's tokens against centroids, which gives the score tables.
 *   <li>Find candidates, and give them a rough score from their centroids (qCH, or "chamfer").
 *   <li>Rescore the better candidates from their stored residuals.
 *   <li>Rerank the best candidates by their exact MaxSim.
 * </ol>
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class ShardAttempts {
  /** The number of documents that a thread scores exactly between two checks of the deadline. */
  private static final int EXACT_SLICE = 2;

  /**
   * A scan of fewer than one in this many documents reads scattered vectors. If those are on disk,
   * it requests each document's pages, because the system's read-ahead would fetch mostly others.
   */
  private static final int SCATTERED_SCAN_RATIO = 16;

  /** The last stage, which holds the hits of all attempts. */
  final CandidateRefiner rerank;

  private final Arena arena;
  private final SearchScope scope;
  private final SearchTeam team;
  private final QueryTokens query;
  private final SearchCounters counters;
  private final SearchDeadline deadline;
  private final ParallelScoring exact;
  private final SuspectList suspects;
  private final OutlierSearch outliers;
  private final ShortListSearch shortLists;
  private final DriftSearch drift;

  /** The approximate stages of each family of shards, created on first use. */
  private final @Nullable ApproximateStages[] stagesByFamily;

  private final DeadlineCostModel deadlineCosts = new DeadlineCostModel();

  private boolean outgrowsMemory;

  ShardAttempts(
      SearchScope scope,
      SearchTeam team,
      QueryTokens query,
      SearchCounters counters,
      int shards,
      Arena arena) {
    this.scope = scope;
    this.team = team;
    this.query = query;
    this.counters = counters;
    this.arena = arena;
    deadline = scope.deadline;
    stagesByFamily = new ApproximateStages[shards];
    exact = new ParallelScoring(team, scope, EXACT_SLICE, () -> new ExactScorer(scope, query));
    rerank = new CandidateRefiner(exact, scope);
    suspects = new SuspectList(scope, query, exact, rerank.best);
    outliers = new OutlierSearch(scope, suspects);
    shortLists = new ShortListSearch(scope, suspects, outliers);
    drift = new DriftSearch(scope, suspects, query.dimensions);
  }

  /** Forgets the last search, and begins one for k hits among this many stored documents. */
  void start(int k, int documents, float minScore, boolean outgrowsMemory) {
    this.outgrowsMemory = outgrowsMemory;
    exact.scored = 0;
    rerank.best.reset(k);
    scope.minScore = minScore;
    // Placeholders just below the minimum raise the bar, so that every stage can stop sooner.
    for (int i = 0; scope.hasMinScore() && i < k; i++) {
      rerank.best.offer(ScoreKeys.of(Math.nextDown(minScore), i));
    }
    if (scope.scored.capacity() < documents) {
      scope.scored = new VisitedSet((int) Math.min(Integer.MAX_VALUE, documents * 5L / 4), arena);
    }
    scope.scored.reset(false);
    for (ApproximateStages stages : stagesByFamily) {
      if (stages != null) {
        stages.reset();
      }
    }
  }

  /** Sorts the hits, and records the search's costs. */
  void finish() {
    rerank.best.sort();
    counters.reranked = exact.scored;
    deadlineCosts.sawRerank(counters, query);
  }

  /** Returns whether one of the best k so far is from a shard, or there are fewer than k. */
  boolean holdsAHit(SearchedShard shard) {
    for (int i = 0; i < rerank.best.capacity(); i++) {
      long key = rerank.best.slot(i);
      if (key == ScoreKeys.NONE
          || (ScoreKeys.document(key) >= shard.base && ScoreKeys.document(key) < shard.end())) {
        return true;
      }
    }
    return false;
  }

  private void enter(SearchedShard shard) {
    scope.snapshot = shard.snapshot;
    scope.selection = shard.selection;
    scope.base = shard.base;
    scope.pagesIn = outgrowsMemory;
  }

  /**
   * Builds a shard's score tables, and returns the sum of the query's best scores with its
   * centroids.
   */
  double measureFit(SearchedShard shard) {
    enter(shard);
    ApproximateStages stages = stagesFor(shard);
    return stages.ensureTables(query, shard.progress, counters) ? stages.fit.totalScore() : 0;
  }

  /** Searches the outliers and the drift that a shard's attempt left until the bar was known. */
  void searchDeferred(SearchedShard shard) {
    enter(shard);
    ApproximateStages stages = stagesFor(shard);
    suspects.start();
    suspects.compareWith(query, stages.fit.scores);
    double shortfall = rerank.bar() - shard.progress.bestRoughScore;
    outliers.search(shard.progress, shortfall);
    drift.search(query, stages.fit, shortfall);
    counters.rerankNanos += counters.lap();
  }

  /**
   * Makes one attempt in a shard, through the approximate stages or by an exact scan.
   *
   * @param shardsLeft the number of shards, including this one, that share the remaining time
   */
  void attempt(SearchedShard shard, int shardsLeft) {
    ShardProgress state = shard.progress;
    enter(shard);
    state.misses.clear();
    state.hasDeferredOutliers = false;
    int scoredBefore = exact.scored;
    double spentBefore = state.spent;
    boolean scans = shard.scans();
    if (!scans) {
      approximate(stagesFor(shard), state, shardsLeft);
    }
    counters.cost += state.spent - spentBefore + state.cost.reranking(exact.scored - scoredBefore);
    // The approximate stages may have changed the route, if they found a scan to be cheaper.
    if (scans || state.plan.route == SearchPlan.Route.EXACT) {
      counters.cost += state.cost.exact(shard.matches());
      scope.pagesIn =
          outgrowsMemory && shard.matches() < scope.documents().count() / SCATTERED_SCAN_RATIO;
      deadline.reserve(0);
      exact.scan(0, scope.documents().count(), scope.base, rerank.best);
    }
    counters.rerankNanos += counters.lap();
  }

  private ApproximateStages stagesFor(SearchedShard shard) {
    ApproximateStages stages = stagesByFamily[shard.family];
    if (stages == null) {
      stages = new ApproximateStages(scope, team, arena);
      stagesByFamily[shard.family] = stages;
    }
    return stages;
  }

  /**
   * Runs the four stages in the current shard, and estimates the hits that they missed. Returns
   * early if time runs out, or after switching the plan to an exact scan.
   *
   * <p>Under a deadline, the shard gets an equal share of the remaining time, of which up to a
   * third is reserved for the rerank. The outliers may take half of the rest. Each call of {@code
   * deadline.reserve} replaces the time that was held back before.
   */
  private void approximate(ApproximateStages stages, ShardProgress state, int shardsLeft) {
    SearchPlan plan = state.plan;
    long nanosForShard = deadline.nanosLeft() / shardsLeft;
    if (deadline.isSet() && deadlineCosts.narrowToFit(plan, query, nanosForShard)) {
      deadline.markCut();
    }
    long rerankReserve = Math.min(deadlineCosts.rerankNanos(plan, query), nanosForShard / 3);
    deadline.reserve(rerankReserve);
    long before = counters.tableNanos + counters.candidateNanos;
    boolean ready = stages.ensureTables(query, state, counters);
    if (ready && state.isFirstAttempt()) {
      // A query whose tokens lie far from all centroids gets a more careful search.
      state.adaptToFit(stages.fit, scope.trainedParts().outliers());
      state.adaptToSelection(
          scope, stages.fit, counters.tableNanos + counters.candidateNanos - before);
    }
    boolean defersOutliers =
        state.isUneven
            && state.isFirstAttempt()
            && stages.strangeGroups.count() == 0
            && OutlierSearch.canBoundGains(scope.snapshot.shape(), query);
    if (plan.route == SearchPlan.Route.EXACT
        || (ready
            && !defersOutliers
            && outliers.costsMoreThanAScan(state, stages.strangeGroups.count() > 0))) {
      plan.route = SearchPlan.Route.EXACT;
      return;
    }
    // Adapting to the query may have widened the plan, which then needs larger tables.
    ready = ready && stages.ensureTables(query, state, counters);
    if (!ready) {
      deadlineCosts.sawFirstStages(
          plan, query, counters.tableNanos + counters.candidateNanos - before, false);
      return;
    }
    long forLaterShards = deadline.nanosLeft() / shardsLeft * (shardsLeft - 1);
    deadline.reserve(forLaterShards + rerankReserve + (nanosForShard - rerankReserve) / 2);
    if (!plan.hasFixedRerank() || plan.route != SearchPlan.Route.GRAPH) {
      // Centroids hide outliers, rare tokens in short lists, and a document's drift. Documents
      // that match the query in such a way are scored exactly now, and so never become candidates.
      // Their rough scores are far off, and would distort the estimate of the others' errors.
      suspects.start();
      suspects.compareWith(query, stages.fit.scores);
      state.hasDeferredOutliers = defersOutliers;
      if (!defersOutliers) {
        outliers.search(state);
      }
      if (state.isFirstAttempt() && !defersOutliers) {
        drift.search(query, stages.fit, 0);
      }
      counters.rerankNanos += counters.lap();
      shortLists.search(stages.strangeGroups, state);
      state.spent += state.cost.scattered((double) suspects.compared);
    }
    deadline.reserve(forLaterShards + rerankReserve);
    CandidateList candidates = stages.find(state, rerank.best, counters);
    deadlineCosts.sawFirstStages(
        plan, query, counters.tableNanos + counters.candidateNanos - before, true);
    deadline.reserve(forLaterShards);
    state.bestRoughScore = candidates.size == 0 ? Double.POSITIVE_INFINITY : candidates.scores[0];
    rerank(candidates, state);
    stages.estimateMisses(state, rerank);
    state.noteOutcome(rerank.refined, rerank.bar());
  }

  /**
   * Runs the last stage. If the plan has no rescoring, the exact scores take its place: they follow
   * qCH directly, and stop at the rescoring's risk.
   */
  private void rerank(CandidateList candidates, ShardProgress state) {
    SearchPlan plan = state.plan;
    rerank.start(
        candidates,
        plan.k,
        plan.rerank,
        plan.rescore ? state.misses.residualErrors : state.misses.chamferErrors);
    if (!plan.hasFixedRerank()) {
      rerank.proceed(
          candidates,
          state.allowance.hits(plan.rescore ? plan.rerankRisk : plan.rescoreRisk),
          Integer.MAX_VALUE);
    }
    for (int i = 0; i < rerank.refined.size; i++) {
      scope.markScored(rerank.refined.documents[i]);
    }
  }
}
