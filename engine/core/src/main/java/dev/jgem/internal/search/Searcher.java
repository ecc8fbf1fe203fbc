package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.memory.ScratchArena;
import dev.jgem.internal.search.plan.DeadlineCostModel;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.CandidateRefiner;
import dev.jgem.internal.search.scoring.ExactScorer;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs searches one after another, and owns all their scratch memory, so that a search allocates
 * almost nothing. An ordinary index is treated as a single shard.
 *
 * <p>The caller loads {@link #query}, calls {@link #selectDocuments} for each shard, and calls
 * {@code search}. It then reads the hits with {@link #found}, {@link #shard}, {@link #document} and
 * {@link #score}.
 *
 * <p>A search first makes one attempt in each shard. An attempt has four stages, of which {@link
 * ApproximateStages} runs the first three:
 *
 * <ol>
 *   <li>Score the query's tokens against centroids, which gives the score tables.
 *   <li>Find candidates, and give them a rough score from their centroids (qCH, or "chamfer").
 *   <li>Rescore the better candidates from their stored residuals.
 *   <li>Rerank the best candidates by their exact MaxSim.
 * </ol>
 *
 * <p>The search then estimates how many of the true best k documents each shard still holds. While
 * that is more than the effort's recall allows, the shard gets an attempt in which every stage is
 * wider, and finally an exact scan.
 *
 * <p>Only one thread at a time may call a searcher. A searcher that has thrown must not be reused.
 */
public final class Searcher implements AutoCloseable {
  /** The number of documents that a thread scores exactly between two checks of the deadline. */
  private static final int EXACT_SLICE = 2;

  /**
   * A scan of fewer than one in this many documents reads scattered vectors. If those are on disk,
   * it requests each document's pages, because the system's read-ahead would fetch mostly others.
   */
  private static final int SCATTERED_SCAN_RATIO = 16;

  public final QueryTokens query;
  public final SearchCounters counters = new SearchCounters();
  public final SearchDeadline deadline = new SearchDeadline();

  /** Whether the index's files are too large to stay in memory. The caller sets this. */
  public boolean outgrowsMemory;

  /** The lowest score that a hit may have. The caller sets this. */
  public float minScore = Float.NEGATIVE_INFINITY;

  private final Arena arena = new ScratchArena();
  private final SearchScope scope;
  private final SearchTeam team;
  private final ParallelScoring exact;
  private final CandidateRefiner rerank;

  /** For each shard, the first shard with the same codebook, which names its family. */
  private final int[] families;

  private final IndexSnapshot[] shards;
  private final DocumentSelection[] selections;

  /** For each shard, the number of stored documents in the shards before it; then the total. */
  private final int[] bases;

  private final ShardProgress[] progress;
  private final SuspectList suspects;
  private final OutlierSearch outliers;
  private final ShortListSearch shortLists;
  private final DriftSearch drift;

  /** The approximate stages of each family of shards, created on first use. */
  private final @Nullable ApproximateStages[] stagesByFamily;

  private final DeadlineCostModel deadlineCosts = new DeadlineCostModel();

  public Searcher(IndexSnapshot snapshot, HelperPool helpers) {
    this(List.of(snapshot), new int[1], helpers);
  }

  /**
   * Creates a searcher for a set of shards. Shards with the same codebook form a family, and share
   * their score tables.
   *
   * @param families for each shard, the number of the first shard that has the same codebook
   */
  public Searcher(List<IndexSnapshot> snapshots, int[] families, HelperPool helpers) {
    this.families = families;
    shards = snapshots.toArray(IndexSnapshot[]::new);
    selections = new DocumentSelection[shards.length];
    bases = new int[shards.length + 1];
    stagesByFamily = new ApproximateStages[shards.length];
    progress = new ShardProgress[shards.length];
    for (int shard = 0; shard < shards.length; shard++) {
      selections[shard] = new DocumentSelection(arena);
      progress[shard] = new ShardProgress(shards[shard].shape());
    }
    SearchScope sharedScope = new SearchScope(shards[0], selections[0], deadline);
    scope = sharedScope;
    QueryTokens shared = new QueryTokens(shards[0].shape().dimensions());
    query = shared;
    team = new SearchTeam(helpers);
    exact =
        new ParallelScoring(team, scope, EXACT_SLICE, () -> new ExactScorer(sharedScope, shared));
    rerank = new CandidateRefiner(exact, scope);
    suspects = new SuspectList(scope, query, exact, rerank.best);
    outliers = new OutlierSearch(scope, suspects);
    shortLists = new ShortListSearch(scope, suspects, outliers);
    drift = new DriftSearch(scope, suspects, query.dimensions);
    for (int shard = 0; shard < shards.length; shard++) {
      selectDocuments(shard, shards[shard], null);
    }
  }

  /**
   * Sets the snapshot and the filter of one shard for the next searches. Call it for the shards in
   * ascending order.
   *
   * @param snapshot a commit of the same index files as the shard's previous snapshot
   * @param condition the filter, or null to select all live documents
   * @return the number of the shard's documents that a search may return
   */
  public int selectDocuments(
      int shard, IndexSnapshot snapshot, @Nullable FilterCondition condition) {
    shards[shard] = snapshot;
    bases[shard + 1] = bases[shard] + snapshot.documents().count();
    selections[shard].choose(snapshot.ids(), snapshot.fields(), condition);
    return matches(shard);
  }

  /** Returns the number of a shard's documents that are live and pass the filter. */
  public int matches(int shard) {
    return selections[shard].count();
  }

  /**
   * Finds the plan's k hits for {@link #query} in an index of one shard, without helper threads.
   */
  public void search(SearchPlan plan) {
    search(plan.k, 1, shard -> plan);
  }

  /**
   * Finds the best k documents of all shards for {@link #query}.
   *
   * @param threads the most threads to use, including the caller's
   * @param plans gives the first plan for a shard, which the search then modifies. It is asked only
   *     about shards that have matches.
   */
  public void search(int k, int threads, IntFunction<SearchPlan> plans) {
    counters.start();
    exact.scored = 0;
    rerank.best.reset(k);
    scope.minScore = minScore;
    // Placeholders just below the minimum raise the bar, so that every stage can stop sooner.
    for (int i = 0; scope.hasMinScore() && i < k; i++) {
      rerank.best.offer(ScoreKeys.of(Math.nextDown(minScore), i));
    }
    int documents = bases[shards.length];
    if (scope.scored.capacity() < documents) {
      scope.scored = new VisitedSet((int) Math.min(Integer.MAX_VALUE, documents * 5L / 4), arena);
    }
    scope.scored.reset(false);
    for (ApproximateStages stages : stagesByFamily) {
      if (stages != null) {
        stages.reset();
      }
    }
    team.gather(threads);
    counters.threads = team.size();
    try {
      for (int shard = 0; shard < shards.length; shard++) {
        progress[shard].misses.clear();
        deadline.reserve(0);
        if (matches(shard) > 0 && !deadline.mustStop()) {
          progress[shard].start(
              plans.apply(shard),
              new SearchCostModel(shards[shard].shape(), matches(shard), query.tokens),
              k,
              shards.length,
              deadline.isSet() ? deadline.nanosLeft() / (shards.length - shard) : Long.MAX_VALUE);
          attempt(shard, shards.length - shard);
        }
      }
      widenUntilSettled();
    } finally {
      team.dismiss();
    }
    rerank.best.sort();
    counters.reranked = exact.scored;
    deadlineCosts.sawRerank(counters, query);
  }

  /**
   * Makes wider attempts until no shard is expected to hold too many misses. The shards take turns,
   * because a hit in one shard raises the k-th best score, which may spare the others an attempt.
   */
  private void widenUntilSettled() {
    for (boolean again = true; again && !deadline.wasCutShort(); ) {
      again = false;
      for (int shard = 0; shard < shards.length; shard++) {
        deadline.reserve(0);
        if (progress[shard].isUnsettled(rerank.bar(), rerank.filledShare())
            && !deadline.mustStop()) {
          progress[shard].widen(rerank.bar());
          attempt(shard, 1);
          again = true;
        }
      }
    }
  }

  /**
   * Makes one attempt in a shard, through the approximate stages or by an exact scan.
   *
   * @param shardsLeft the number of shards, including this one, that share the remaining time
   */
  private void attempt(int shard, int shardsLeft) {
    ShardProgress state = progress[shard];
    scope.snapshot = shards[shard];
    scope.selection = selections[shard];
    scope.base = bases[shard];
    state.misses.clear();
    int scoredBefore = exact.scored;
    double spentBefore = state.spent;
    boolean scans = scope.snapshot.trained() == null || state.plan.route == SearchPlan.Route.EXACT;
    scope.pagesIn = outgrowsMemory;
    if (!scans) {
      approximate(stagesFor(shard), state, shardsLeft);
    }
    counters.cost += state.spent - spentBefore + state.cost.reranking(exact.scored - scoredBefore);
    // The approximate stages may have changed the route, if they found a scan to be cheaper.
    if (scans || state.plan.route == SearchPlan.Route.EXACT) {
      counters.cost += state.cost.exact(matches(shard));
      scope.pagesIn =
          outgrowsMemory && matches(shard) < scope.documents().count() / SCATTERED_SCAN_RATIO;
      deadline.reserve(0);
      exact.scan(0, scope.documents().count(), scope.base, rerank.best);
    }
    counters.rerankNanos += counters.lap();
  }

  private ApproximateStages stagesFor(int shard) {
    ApproximateStages stages = stagesByFamily[families[shard]];
    if (stages == null) {
      stages = new ApproximateStages(scope, team, arena);
      stagesByFamily[families[shard]] = stages;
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
    if (plan.route == SearchPlan.Route.EXACT
        || (ready && outliers.costsMoreThanAScan(state, stages.strangeGroups.count() > 0))) {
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
      outliers.search(state);
      if (state.isFirstAttempt()) {
        drift.search(query, stages.fit);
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

  /**
   * Returns the number of hits, which is k unless fewer documents match or reach the minimum, or
   * time ran out.
   */
  public int found() {
    int found = rerank.best.capacity();
    while (found > 0 && (key(found - 1) == ScoreKeys.NONE || score(found - 1) < minScore)) {
      found--;
    }
    return found;
  }

  /** Returns the shard of a hit. Rank 0 is the best hit. */
  public IndexSnapshot shard(int rank) {
    return shards[shardNumber(rank)];
  }

  /** Returns the position of a hit's shard among the shards. */
  public int shardNumber(int rank) {
    return shardOf(ScoreKeys.document(key(rank)));
  }

  /** Returns the number of a hit's document within its shard. */
  public int document(int rank) {
    int overall = ScoreKeys.document(key(rank));
    return overall - bases[shardOf(overall)];
  }

  public float score(int rank) {
    return ScoreKeys.score(key(rank));
  }

  private int shardOf(int document) {
    int shard = 0;
    while (bases[shard + 1] <= document) {
      shard++;
    }
    return shard;
  }

  private long key(int rank) {
    ResultHeap best = rerank.best;
    return best.slot(best.capacity() - 1 - rank);
  }

  @Override
  public void close() {
    arena.close();
  }
}
