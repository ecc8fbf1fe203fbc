package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.search.candidates.ClusterGuidedBeamSearch;
import dev.jgem.internal.search.candidates.PostingListChoice;
import dev.jgem.internal.search.candidates.PostingScan;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.CandidateRefiner;
import dev.jgem.internal.search.scoring.ChamferScorer;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.scoring.ResidualScorer;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.CentroidTableBuilder;
import dev.jgem.internal.search.tables.CodewordTables;
import dev.jgem.internal.search.tables.QueryFit;
import dev.jgem.internal.search.tables.QueryTables;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.snapshot.ResidualCodewords;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.Arena;

/** The approximate stages of one attempt, which end in the candidates for the exact rerank. */
final class ApproximateStages {
  /** Documents that a thread scores between two looks at the clock: some tens of microseconds. */
  private static final int CHAMFER_SLICE = 128;

  private static final int RESIDUAL_SLICE = 16;

  /** The documents whose qCH shows how much better than others the candidates are. */
  private static final int SAMPLED_DOCUMENTS = 192;

  final QueryFit fit;

  private final SearchScope scope;
  private final ResidualCodewords codewords;
  private final QueryTables tables;
  private final CentroidTableBuilder table;
  private final PostingListChoice choice;
  private final PostingScan lists;
  private final ClusterGuidedBeamSearch beam;
  private final ParallelScoring chamfer;
  private final CandidateRefiner rescoring;
  private final CandidateList candidates = new CandidateList();
  private final CandidateList sample = new CandidateList();
  private final ResultHeap scanned = new ResultHeap();

  /** What the lists found. Those past the size of {@link #candidates} wait there, best first. */
  private int listed;

  /** The settings that the tables were made with, if they are those of the query in hand. */
  private final SearchPlan prepared = new SearchPlan();

  ApproximateStages(SearchScope scope, SearchTeam team, Arena arena) {
    this.scope = scope;
    IndexSnapshot.Trained index = scope.parts();
    MetricCode similarity = scope.snapshot.shape().similarity();
    QueryTables shared = new QueryTables(index.codebook(), similarity, arena);
    tables = shared;
    codewords = index.codewords();
    fit = new QueryFit(index.codebook(), similarity);
    table = new CentroidTableBuilder(index, similarity, team, scope.deadline);
    choice = new PostingListChoice(scope);
    lists = new PostingScan(scope, choice, team, arena);
    chamfer =
        new ParallelScoring(team, scope, CHAMFER_SLICE, () -> new ChamferScorer(scope, shared));
    beam = new ClusterGuidedBeamSearch(scope, team, chamfer, arena);
    rescoring =
        new CandidateRefiner(
            new ParallelScoring(
                team, scope, RESIDUAL_SLICE, () -> new ResidualScorer(scope, shared, arena)),
            scope);
  }

  /** Begins a query. */
  void reset() {
    prepared.route = SearchPlan.Route.EXACT;
  }

  /** Makes the tables, unless those of an earlier shard will do. Returns false if time ran out. */
  boolean ensureTables(QueryTokens query, ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    plan.rescore &= CodewordTables.fit(codewords, query.tokens);
    boolean ready = prepared.hasTablesFor(plan) || prepare(query, shard, work);
    work.tableNanos += work.lap();
    return ready;
  }

  /**
   * Returns the candidates that have no exact score yet, best first. With the hits so far they are
   * at least k, unless time ran out.
   */
  CandidateList find(ShardProgress shard, ResultHeap hits, SearchCounters work) {
    SearchPlan plan = shard.plan;
    chamfer.scored = 0;
    findCandidates(shard, work);
    work.candidateNanos += work.lap();
    plan.rescore = plan.rescore && !scope.deadline.cuts();
    if (plan.rescore) {
      rescore(shard, hits, work);
      // A few close scores are worth less than k rough ones.
      plan.rescore = !scope.deadline.hasCut() || rescoring.refined.size >= plan.k;
    }
    work.candidates += chamfer.scored;
    shard.spent += shard.cost.chamfer(chamfer.scored);
    return plan.rescore ? rescoring.refined : candidates;
  }

  /** After the exact rerank of what {@link #find} gave, notes what the attempt left behind. */
  void estimateMisses(ShardProgress shard, CandidateRefiner rerank) {
    int refined = shard.plan.rescore ? rescoring.refined.size : rerank.refined.size;
    shard.misses.unrefined.copy(candidates, refined, candidates.size);
    if (shard.isFirstAttemptDoubtful(rerank.bar())) {
      shard.noteDoubts(rerank.refined, sampleDocuments(), rerank.bar());
    }
  }

  /** Returns the qCH of selected documents that are spread evenly over the shard. */
  private CandidateList sampleDocuments() {
    int documents = scope.documents().count();
    sample.reset(SAMPLED_DOCUMENTS);
    int next = scope.selection.next(0, documents);
    while (next < documents && sample.size < SAMPLED_DOCUMENTS) {
      sample.documents[sample.size++] = next;
      long step = Math.ceilDiv(documents - next, SAMPLED_DOCUMENTS - sample.size + 1);
      next = scope.selection.next((int) Math.min(documents, next + step), documents);
    }
    sample.size = chamfer.score(sample, 0, sample.size);
    return sample;
  }

  /**
   * While the later half of the candidates is still likely to hold hits, so are the documents after
   * them. The lists then pass on as many again, and the rescoring goes on.
   */
  private void rescore(ShardProgress shard, ResultHeap hits, SearchCounters work) {
    SearchPlan plan = shard.plan;
    rescoring.best.reset(hits.capacity());
    for (int i = 0; i < hits.capacity(); i++) {
      rescoring.best.offer(hits.slot(i));
    }
    int affordable = shard.affordableRescorings();
    rescoring.start(
        candidates,
        Math.min(plan.ef, plan.rescored),
        (int) Math.min(plan.ef, 2L * plan.rerank),
        shard.misses.chamferErrors);
    while (true) {
      rescoring.proceed(candidates, shard.allowance.hits(plan.rescoreRisk), affordable);
      work.rescoreNanos += work.lap();
      if (candidates.size >= listed
          || rescoring.refined.size >= affordable
          || shard.misses.unlistedAbove(rescoring.bar() + shard.misses.residualErrors.mean())
              <= shard.allowance.hits(plan.listRisk)
          || scope.deadline.cuts()) {
        break;
      }
      // A last stretch that is much shorter than the others would bend their trend.
      passOn(candidates.size, listed < 2.5 * candidates.size ? listed : 2 * candidates.size, shard);
      candidates.sortRoughly(rescoring.refined.size);
      work.candidateNanos += work.lap();
    }
    rescoring.refined.sortRoughly(0);
    work.rescored += rescoring.refined.size;
    shard.spent += shard.cost.rescoring(rescoring.refined.size);
  }

  /** Gives the listed documents from one position up to another their qCH. */
  private void passOn(int from, int to, ShardProgress shard) {
    candidates.size = chamfer.score(candidates, from, to);
    noteTrend(from, shard);
  }

  private void noteTrend(int firstNew, ShardProgress shard) {
    int size = candidates.size;
    if (firstNew == 0) {
      shard.misses.noteLatest(candidates, size / 4, size / 2);
    }
    shard.misses.noteLatest(candidates, firstNew == 0 ? size / 2 : firstNew, size);
  }

  private boolean prepare(QueryTokens query, ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    reset();
    work.tables++;
    tables.reset(query.tokens);
    if (plan.usesLists()) {
      choice.reset();
    }
    if (plan.usesGraph()) {
      beam.reset();
    }
    for (int block = 0; block < tables.count; block++) {
      if (!table.fill(query, tables, block, plan)) {
        return false;
      }
      shard.spent += shard.cost.tables(tables.blocks[block].rowCount);
      fit.measure(query, block * QueryTokens.BLOCK_TOKENS, tables.lanes(block), table);
      if (plan.usesLists()) {
        choice.add(table, plan);
      }
      if (plan.usesGraph()) {
        beam.filterClusters(table.relevance, plan.clustersPerToken);
      }
    }
    prepared.copyTableSettings(plan);
    return true;
  }

  private void findCandidates(ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    candidates.size = 0;
    listed = 0;
    switch (plan.route) {
      case LISTS -> lists.select(plan.ef, candidates);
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
    shard.spent += plan.usesLists() ? shard.cost.listEntries((double) choice.entries) : 0;
    // The scan is also the way out when the lists or the clusters give too few documents.
    boolean scans = candidates.size < Math.max(plan.k, plan.rerank) && !scope.deadline.cuts();
    if (scans) {
      scanned.reset(plan.ef);
      chamfer.scan(0, scope.documents().count(), 0, scanned);
      candidates.fill(scanned);
    }
    boolean complete =
        scans
            ? scanned.floor() == ScoreKeys.NONE || plan.ef >= shard.cost.matches()
            : candidates.size >= shard.cost.matches();
    candidates.dropScored(scope);
    if (plan.route == SearchPlan.Route.LISTS && !scans) {
      listed = candidates.size;
      passOn(0, Math.min(listed, plan.listed), shard);
      candidates.sortRoughly(0);
    } else {
      candidates.sortRoughly(0);
      if (!complete) {
        noteTrend(0, shard);
      }
    }
  }
}
