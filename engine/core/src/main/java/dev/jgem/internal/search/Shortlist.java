package dev.jgem.internal.search;

import dev.jgem.internal.team.ResultHeap;
import dev.jgem.internal.team.Team;
import dev.jgem.layout.Similarity;
import java.lang.foreign.Arena;

/** The approximate stages of a search, which end in the candidates for the exact rerank. */
final class Shortlist {
  private static final int MIN_RESCORED = 16;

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

  Shortlist(Scope scope, Team team, Arena arena) {
    this.scope = scope;
    Snapshot.Trained index = scope.parts();
    Similarity similarity = scope.snapshot.shape().similarity();
    QueryTables shared = new QueryTables(index.codebook(), similarity, arena);
    tables = shared;
    codewords = index.codewords();
    table = new CentroidTable(index, similarity, team);
    choice = new ListChoice(index.postings());
    lists = new PostingScan(scope, choice, team, arena);
    chamfer = new Scoring(team, scope.selection, () -> new ChamferScorer(scope, shared));
    beam = new ClusterGuidedBeamSearch(scope, team, chamfer, arena);
    rescoring =
        new Refinement(
            new Scoring(team, scope.selection, () -> new ResidualScorer(scope, shared, arena)));
  }

  /** At least k candidates, best first. */
  Candidates find(Query query, SearchPlan plan, Work work) {
    if (!CodewordTables.fit(codewords, query.tokens)) {
      plan.rescore = false;
    }
    prepare(query, plan);
    work.tableNanos = work.lap();
    chamfer.scored = 0;
    findCandidates(query, plan);
    candidates.sortRoughly(0);
    work.candidateNanos = work.lap();
    if (plan.rescore) {
      rescore(plan, work);
    }
    work.candidates = chamfer.scored;
    return plan.rescore ? rescoring.refined : candidates;
  }

  /**
   * If qCH cannot rule out most of what the lists passed on, many documents match about as well,
   * and the lists will have missed some. So they pass on more, and the rescoring goes on.
   */
  private void rescore(SearchPlan plan, Work work) {
    rescoring.start(
        candidates,
        (int) Math.min(plan.ef, Math.max(3L * plan.k / 2 + MIN_RESCORED, 2L * plan.rerank)),
        plan.k);
    while (true) {
      rescoring.proceed(candidates, plan.rescoreMisses);
      work.rescoreNanos += work.lap();
      int due = (int) Math.min(listed, rescoring.refined.size * plan.listedPerRescored);
      if (due <= candidates.size) {
        break;
      }
      int more = Math.min(listed, due + due / 4);
      chamfer.score(candidates, candidates.size, more);
      candidates.size = more;
      candidates.sortRoughly(rescoring.refined.size);
      work.candidateNanos += work.lap();
    }
    rescoring.refined.sortRoughly(0);
    work.rescored = rescoring.refined.size;
  }

  private void prepare(Query query, SearchPlan plan) {
    tables.reset(query.tokens);
    if (plan.usesLists()) {
      choice.reset(query.tokens, plan.lists);
    }
    if (plan.usesGraph()) {
      beam.reset();
    }
    for (int block = 0; block < tables.count; block++) {
      table.fill(query, tables, block, plan);
      if (plan.usesLists()) {
        choice.add(table, plan);
      }
      if (plan.usesGraph()) {
        beam.filterClusters(table.relevance, plan.clustersPerToken);
      }
    }
  }

  private void findCandidates(Query query, SearchPlan plan) {
    candidates.size = 0;
    listed = 0;
    switch (plan.route) {
      case LISTS -> {
        lists.select(plan.ef, candidates);
        // The selected documents are on other subjects than the query, so weaker matches count.
        if (lists.selectedShare() < MIN_EXPECTED_SHARE * plan.expectedShare) {
          plan.deepen(scope.selection.count());
          prepare(query, plan);
          lists.select(plan.ef, candidates);
        }
        listed = candidates.size;
        candidates.size = Math.min(listed, plan.listed);
        chamfer.score(candidates, 0, candidates.size);
      }
      case GRAPH -> {
        beam.listEntries(candidates);
        beam.run(candidates, plan);
      }
      case LISTS_THEN_GRAPH -> {
        lists.select(plan.listed, candidates);
        beam.run(candidates, plan);
      }
      case SCAN, EXACT -> {}
    }
    // The scan is also the way out when the lists or the clusters give too few documents.
    if (candidates.size < Math.max(plan.k, plan.rerank)) {
      scanned.reset(plan.ef);
      chamfer.scan(0, scope.documents().count(), scanned);
      candidates.fill(scanned);
      listed = 0;
    }
  }
}
