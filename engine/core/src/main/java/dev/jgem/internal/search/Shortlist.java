package dev.jgem.internal.search;

import dev.jgem.internal.team.ResultHeap;
import dev.jgem.internal.team.Team;
import dev.jgem.layout.Similarity;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/** The approximate stages of a search, which end in the candidates for the exact rerank. */
final class Shortlist {
  private static final int MIN_RESCORED = 16;

  /** Documents that a thread scores between two looks at the clock: some tens of microseconds. */
  private static final int CHAMFER_SLICE = 128;

  private static final int RESIDUAL_SLICE = 16;

  /** A deeper look takes about this many times as long as the first tables did. */
  private static final int DEEPER_COST = 4;

  /**
   * A filter that leaves less than this of the share that the plan expected needs a deeper look.
   */
  private static final double MIN_EXPECTED_SHARE = 0.85;

  private final Scope scope;
  private final Codewords codewords;
  private final QueryTables tables;
  private final CentroidTable table;
  private final ListChoice choice;
  private final PostingScan lists;
  private final ClusterGuidedBeamSearch beam;
  private final Scoring chamfer;
  private final Refinement rescoring;
  private final Candidates candidates = new Candidates();
  private final ResultHeap scanned = new ResultHeap();

  /** What the lists found. Those past the size of {@link #candidates} wait there, best first. */
  private int listed;

  /** The plan that the tables were made for, if they are those of the query in hand. */
  private @Nullable SearchPlan prepared;

  Shortlist(Scope scope, Team team, Arena arena) {
    this.scope = scope;
    Snapshot.Trained index = scope.parts();
    Similarity similarity = scope.snapshot.shape().similarity();
    QueryTables shared = new QueryTables(index.codebook(), similarity, arena);
    tables = shared;
    codewords = index.codewords();
    table = new CentroidTable(index, similarity, team, scope.deadline);
    choice = new ListChoice(scope);
    lists = new PostingScan(scope, choice, team, arena);
    chamfer = new Scoring(team, scope, CHAMFER_SLICE, () -> new ChamferScorer(scope, shared));
    beam = new ClusterGuidedBeamSearch(scope, team, chamfer, arena);
    rescoring =
        new Refinement(
            new Scoring(
                team, scope, RESIDUAL_SLICE, () -> new ResidualScorer(scope, shared, arena)),
            scope);
  }

  /** Begins a query. */
  void reset(int k, int shards) {
    prepared = null;
    rescoring.reset(k, shards);
  }

  /** Makes the tables, unless those of an earlier shard will do. Returns false if time ran out. */
  boolean ensureTables(Query query, SearchPlan plan, Work work) {
    plan.rescore &= CodewordTables.fit(codewords, query.tokens);
    boolean ready = (prepared != null && prepared.hasTablesFor(plan)) || prepare(query, plan, work);
    work.tableNanos += work.lap();
    return ready;
  }

  /** At least k candidates, unless time ran out, best first. */
  Candidates find(Query query, SearchPlan plan, Work work) {
    chamfer.scored = 0;
    findCandidates(query, plan, work);
    candidates.sortRoughly(0);
    work.candidateNanos += work.lap();
    plan.rescore = plan.rescore && !scope.deadline.cuts();
    if (plan.rescore) {
      rescore(plan, work);
      // A few close scores are worth less than k rough ones.
      plan.rescore = !scope.deadline.hasCut() || rescoring.refined.size >= plan.k;
    }
    work.candidates += chamfer.scored;
    return plan.rescore ? rescoring.refined : candidates;
  }

  /**
   * If qCH cannot rule out most of what the lists passed on, many documents match about as well,
   * and the lists will have missed some. So they pass on more, and the rescoring goes on.
   */
  private void rescore(SearchPlan plan, Work work) {
    rescoring.start(
        candidates,
        (int) Math.min(plan.ef, 3L * plan.k / 2 + MIN_RESCORED),
        (int) Math.min(plan.ef, 2L * plan.rerank));
    while (true) {
      rescoring.proceed(candidates, plan.rescoreMisses);
      work.rescoreNanos += work.lap();
      int due = (int) Math.min(listed, rescoring.refined.size * plan.listedPerRescored);
      if (due <= candidates.size || scope.deadline.cuts()) {
        break;
      }
      int more = Math.min(listed, due + due / 4);
      candidates.size = chamfer.score(candidates, candidates.size, more);
      candidates.sortRoughly(rescoring.refined.size);
      work.candidateNanos += work.lap();
    }
    rescoring.refined.sortRoughly(0);
    work.rescored += rescoring.refined.size;
  }

  private boolean prepare(Query query, SearchPlan plan, Work work) {
    prepared = null;
    work.tables++;
    tables.reset(query.tokens);
    if (plan.usesLists()) {
      choice.reset(query.tokens, plan.lists);
    }
    if (plan.usesGraph()) {
      beam.reset();
    }
    for (int block = 0; block < tables.count; block++) {
      if (!table.fill(query, tables, block, plan)) {
        return false;
      }
      if (plan.usesLists()) {
        choice.add(table, plan);
      }
      if (plan.usesGraph()) {
        beam.filterClusters(table.relevance, plan.clustersPerToken);
      }
    }
    prepared = plan;
    return true;
  }

  private void findCandidates(Query query, SearchPlan plan, Work work) {
    candidates.size = 0;
    listed = 0;
    switch (plan.route) {
      case LISTS -> {
        lists.select(plan.ef, candidates);
        // The selected documents are on other subjects than the query, so weaker matches count.
        if (lists.selectedShare() < MIN_EXPECTED_SHARE * plan.expectedShare && mayDeepen(work)) {
          plan.deepen(scope.selection.count());
          if (!prepare(query, plan, work)) {
            candidates.size = 0;
            return;
          }
          lists.select(plan.ef, candidates);
        }
        listed = candidates.size;
        candidates.size = chamfer.score(candidates, 0, Math.min(listed, plan.listed));
      }
      case GRAPH -> {
        beam.listEntries(candidates);
        work.visited += beam.run(candidates, plan);
      }
      case LISTS_THEN_GRAPH -> {
        lists.select(plan.listed, candidates);
        work.visited += beam.run(candidates, plan);
      }
      case SCAN, EXACT -> {}
    }
    // The scan is also the way out when the lists or the clusters give too few documents.
    if (candidates.size < Math.max(plan.k, plan.rerank) && !scope.deadline.cuts()) {
      scanned.reset(plan.ef);
      chamfer.scan(0, scope.documents().count(), 0, scanned);
      candidates.fill(scanned);
      listed = 0;
    }
  }

  /** A second look throws the first away, so it must have the time to end. */
  private boolean mayDeepen(Work work) {
    return !scope.deadline.wouldCut(DEEPER_COST * work.tableNanos);
  }
}
