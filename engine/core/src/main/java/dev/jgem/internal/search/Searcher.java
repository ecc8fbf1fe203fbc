package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.filter.FilterCondition;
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
 * Runs one search after another in scratch that it keeps, so that a search allocates nothing. An
 * ordinary index is one shard.
 *
 * <p>A search makes one attempt in each shard. While a shard is then expected to hold too many hits
 * that were not found, it gets a wider attempt, and at last an exact scan.
 *
 * <p>For one caller at a time, and not to be used again after it has thrown.
 */
public final class Searcher implements AutoCloseable {
  /** Documents that a thread scores exactly between two looks at the clock. */
  private static final int EXACT_SLICE = 2;

  public final QueryTokens query;
  public final SearchCounters work = new SearchCounters();
  public final SearchDeadline deadline = new SearchDeadline();

  /** Whether the index is larger than the memory that it can count on. */
  public boolean outgrowsMemory;

  private final Arena arena = Arena.ofShared();
  private final SearchScope scope;
  private final SearchTeam team;
  private final ParallelScoring exact;
  private final CandidateRefiner rerank;
  private final int[] families;
  private final IndexSnapshot[] shards;
  private final DocumentSelection[] selections;
  private final int[] bases;
  private final ShardProgress[] progress;
  private final OutlierSearch outliers;

  /** One for each family, made when it is first needed. */
  private final @Nullable ApproximateStages[] shortlists;

  private final DeadlineCostModel pace = new DeadlineCostModel();

  public Searcher(IndexSnapshot snapshot, HelperPool helpers) {
    this(List.of(snapshot), new int[1], helpers);
  }

  /** A shard's family is the first shard with its codebook. A family shares its tables. */
  public Searcher(List<IndexSnapshot> snapshots, int[] families, HelperPool helpers) {
    this.families = families;
    shards = snapshots.toArray(IndexSnapshot[]::new);
    selections = new DocumentSelection[shards.length];
    bases = new int[shards.length + 1];
    shortlists = new ApproximateStages[shards.length];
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
    outliers = new OutlierSearch(scope, query, exact, rerank.best);
    for (int shard = 0; shard < shards.length; shard++) {
      look(shard, shards[shard], null);
    }
  }

  /**
   * Sets what the next searches look at, shard by shard in order, and returns how many documents
   * that is. The snapshot is of the same generation as the one before, and no older.
   */
  public int look(int shard, IndexSnapshot snapshot, @Nullable FilterCondition condition) {
    shards[shard] = snapshot;
    bases[shard + 1] = bases[shard] + snapshot.documents().count();
    selections[shard].choose(snapshot.ids(), snapshot.fields(), condition);
    return matches(shard);
  }

  public int matches(int shard) {
    return selections[shard].count();
  }

  /**
   * Finds the plan's k hits for {@link #query}, in an index of one shard, on the caller's thread.
   */
  public void search(SearchPlan plan) {
    search(plan.k, 1, shard -> plan);
  }

  /** Finds the best k of all shards. It asks for the plan of each that has matches. */
  public void search(int k, int threads, IntFunction<SearchPlan> plans) {
    work.start();
    exact.scored = 0;
    rerank.best.reset(k);
    int documents = bases[shards.length];
    if (scope.scored.capacity() < documents) {
      scope.scored = new VisitedSet((int) Math.min(Integer.MAX_VALUE, documents * 5L / 4), arena);
    }
    scope.scored.reset(false);
    for (ApproximateStages shortlist : shortlists) {
      if (shortlist != null) {
        shortlist.reset();
      }
    }
    team.gather(threads);
    work.threads = team.size();
    try {
      for (int shard = 0; shard < shards.length; shard++) {
        progress[shard].misses.clear();
        deadline.leave(0);
        if (matches(shard) > 0 && !deadline.cuts()) {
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
    work.reranked = exact.scored;
    pace.sawRerank(work, query);
  }

  /** Widens the shards in turn, since a hit in one raises the bar for the others. */
  private void widenUntilSettled() {
    for (boolean again = true; again && !deadline.hasCut(); ) {
      again = false;
      for (int shard = 0; shard < shards.length; shard++) {
        deadline.leave(0);
        if (progress[shard].isUnsettled(rerank.bar()) && !deadline.cuts()) {
          progress[shard].widen(rerank.bar());
          attempt(shard, 1);
          again = true;
        }
      }
    }
  }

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
      approximate(shortlist(shard), state, shardsLeft);
    }
    work.cost += state.spent - spentBefore + state.cost.reranking(exact.scored - scoredBefore);
    if (scans || state.plan.route == SearchPlan.Route.EXACT) {
      work.cost += state.cost.exact(matches(shard));
      scope.pagesIn = outgrowsMemory && matches(shard) < scope.documents().count() / 16;
      deadline.leave(0);
      exact.scan(0, scope.documents().count(), scope.base, rerank.best);
    }
    work.rerankNanos += work.lap();
  }

  private ApproximateStages shortlist(int shard) {
    ApproximateStages shortlist = shortlists[families[shard]];
    if (shortlist == null) {
      shortlist = new ApproximateStages(scope, team, arena);
      shortlists[families[shard]] = shortlist;
    }
    return shortlist;
  }

  private void approximate(ApproximateStages shortlist, ShardProgress state, int shardsLeft) {
    SearchPlan plan = state.plan;
    long share = deadline.nanosLeft() / shardsLeft;
    if (deadline.isSet() && pace.fit(plan, query, share)) {
      deadline.markCut();
    }
    long reserve = Math.min(pace.rerankNanos(plan, query), share / 3);
    deadline.leave(reserve);
    long before = work.tableNanos + work.candidateNanos;
    boolean ready = shortlist.ensureTables(query, state, work);
    if (ready && state.isFirstAttempt()) {
      state.adaptToFit(shortlist.fit, scope.parts().outliers());
    }
    if (ready && outliers.costsMoreThanAScan(state)) {
      plan.route = SearchPlan.Route.EXACT;
      return;
    }
    ready = ready && shortlist.ensureTables(query, state, work);
    if (!ready) {
      pace.sawFirstStages(plan, query, work.tableNanos + work.candidateNanos - before, false);
      return;
    }
    long forLaterShards = deadline.nanosLeft() / shardsLeft * (shardsLeft - 1);
    deadline.leave(forLaterShards + reserve + (share - reserve) / 2);
    if (plan.rerank == 0 || plan.route != SearchPlan.Route.GRAPH) {
      // They come before the candidates, whose errors would otherwise be those of the outliers.
      outliers.search(shortlist.fit, state);
      work.rerankNanos += work.lap();
    }
    deadline.leave(forLaterShards + reserve);
    CandidateList candidates = shortlist.find(state, rerank.best, work);
    pace.sawFirstStages(plan, query, work.tableNanos + work.candidateNanos - before, true);
    deadline.leave(forLaterShards);
    rerank.start(
        candidates,
        plan.k,
        plan.rerank,
        plan.rescore ? state.misses.residualErrors : state.misses.chamferErrors);
    if (plan.rerank == 0) {
      rerank.proceed(
          candidates,
          state.allowance.hits(plan.rescore ? plan.rerankRisk : plan.rescoreRisk),
          Integer.MAX_VALUE);
    }
    for (int i = 0; i < rerank.refined.size; i++) {
      scope.markScored(rerank.refined.documents[i]);
    }
    shortlist.estimateMisses(state, rerank);
    state.noteOutcome(rerank.refined, rerank.bar());
  }

  /** The number of hits, which is k unless the deadline cut the search. */
  public int found() {
    int found = rerank.best.capacity();
    while (found > 0 && key(found - 1) == ScoreKeys.NONE) {
      found--;
    }
    return found;
  }

  /** The shard of a hit. Rank 0 is the best. */
  public IndexSnapshot shard(int rank) {
    return shards[shardOf(ScoreKeys.document(key(rank)))];
  }

  /** The document of a hit, within its shard. */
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
