package dev.jgem.internal.search;

import dev.jgem.internal.filter.Condition;
import dev.jgem.internal.filter.Selection;
import dev.jgem.internal.team.Helpers;
import dev.jgem.internal.team.Keys;
import dev.jgem.internal.team.ResultHeap;
import dev.jgem.internal.team.Team;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * Runs one search after another in scratch that it keeps, so that a search allocates nothing. For
 * one caller at a time, and not to be used again after it has thrown.
 */
public final class Searcher implements AutoCloseable {
  public final Query query;
  public final Work work = new Work();

  private final Arena arena = Arena.ofShared();
  private final Scope scope;
  private final Team team;
  private final Scoring exact;
  private final Refinement rerank;
  private final @Nullable Shortlist shortlist;

  public Searcher(Snapshot snapshot, Helpers helpers) {
    Scope sharedScope = new Scope(snapshot, new Selection(arena));
    scope = sharedScope;
    Query shared = new Query(snapshot.shape().dimensions());
    query = shared;
    team = new Team(helpers);
    exact = new Scoring(team, scope.selection, () -> new ExactScorer(sharedScope, shared));
    rerank = new Refinement(exact);
    shortlist = snapshot.trained() == null ? null : new Shortlist(scope, team, arena);
    look(snapshot, null);
  }

  /**
   * Sets what the next searches look at, and returns how many documents that is. The snapshot is of
   * the same generation as the one before, and no older.
   */
  public int look(Snapshot snapshot, @Nullable Condition condition) {
    scope.snapshot = snapshot;
    scope.selection.choose(snapshot.ids(), snapshot.fields(), condition);
    return scope.selection.count();
  }

  /** Finds the plan's k hits for {@link #query}. */
  public void search(SearchPlan plan) {
    work.start();
    exact.scored = 0;
    team.gather(plan.threads);
    try {
      if (shortlist == null || plan.route == SearchPlan.Route.EXACT) {
        rerank.best.reset(plan.k);
        exact.scan(0, scope.documents().count(), rerank.best);
      } else {
        Candidates candidates = shortlist.find(query, plan, work);
        rerank.start(candidates, Math.max(plan.k, plan.rerank), plan.k);
        if (plan.rerank == 0) {
          rerank.proceed(candidates, plan.rescore ? plan.rerankMisses : plan.directMisses);
        }
      }
    } finally {
      team.dismiss();
    }
    rerank.best.sort();
    work.reranked = exact.scored;
    work.rerankNanos = work.lap();
  }

  /** The document of a hit. Rank 0 is the best. */
  public int document(int rank) {
    return Keys.document(key(rank));
  }

  public float score(int rank) {
    return Keys.score(key(rank));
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
