package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.search.candidates.ClusterGuidedBeamSearch;
import dev.jgem.internal.search.candidates.GraphExtension;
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
import dev.jgem.internal.search.tables.StrangeGroups;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.snapshot.ResidualCodewords;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.Arena;

/**
 * Runs the first three stages of an attempt: it builds the score tables, finds candidates and gives
 * them their qCH, and rescores the best from their residuals. The result goes to the exact rerank.
 *
 * <p>For each attempt, {@link ShardAttempts} calls {@link #ensureTables}, then {@link #find}, and
 * after the rerank {@link #estimateMisses}. One instance serves all the shards that share a
 * codebook. Only the thread that runs the search may call it.
 */
final class ApproximateStages {
  /**
   * The number of documents that a thread scores between two checks of the deadline, which takes
   * some tens of microseconds.
   */
  private static final int CHAMFER_SLICE = 128;

  private static final int RESIDUAL_SLICE = 16;

  /** The size of the sample that shows how much better the candidates are than other documents. */
  private static final int SAMPLED_DOCUMENTS = 192;

  final QueryFit fit;
  final StrangeGroups strangeGroups;

  private final SearchScope scope;
  private final ResidualCodewords codewords;
  private final QueryTables tables;
  private final CentroidTableBuilder tableBuilder;
  private final PostingListChoice listChoice;
  private final PostingScan postingScan;
  private final ClusterGuidedBeamSearch beam;
  private final GraphExtension extension;
  private final ParallelScoring chamfer;
  private final CandidateRefiner rescoring;
  private final CandidateList candidates = new CandidateList();
  private final CandidateList sample = new CandidateList();
  private final ResultHeap scanned = new ResultHeap();

  /**
   * The number of documents that the posting lists proposed. The first {@code candidates.size} of
   * them have their qCH. The rest wait behind them in the same arrays, highest tally first.
   */
  private int listedCount;

  /** The settings that the tables were built with. The route is EXACT if no tables are valid. */
  private final SearchPlan tableSettings = new SearchPlan();

  ApproximateStages(SearchScope scope, SearchTeam team, Arena arena) {
    this.scope = scope;
    IndexSnapshot.Trained index = scope.trainedParts();
    MetricCode metric = scope.snapshot.shape().metric();
    QueryTables shared = new QueryTables(index.codebook(), metric);
    tables = shared;
    codewords = index.codewords();
    fit = new QueryFit(index.codebook(), metric);
    strangeGroups = new StrangeGroups(index.codebook(), metric);
    tableBuilder = new CentroidTableBuilder(index, metric, team, scope.deadline);
    listChoice = new PostingListChoice(scope);
    postingScan = new PostingScan(scope, listChoice, team);
    chamfer =
        new ParallelScoring(team, scope, CHAMFER_SLICE, () -> new ChamferScorer(scope, shared));
    beam = new ClusterGuidedBeamSearch(scope, team, chamfer, arena);
    extension = new GraphExtension(scope, beam);
    rescoring =
        new CandidateRefiner(
            new ParallelScoring(
                team, scope, RESIDUAL_SLICE, () -> new ResidualScorer(scope, shared)),
            scope);
  }

  /** Invalidates the tables, as a new query requires. */
  void reset() {
    tableSettings.route = SearchPlan.Route.EXACT;
  }

  /**
   * Builds the score tables, unless tables that were already built for this query suit the shard's
   * plan. Returns false if time ran out.
   */
  boolean ensureTables(QueryTokens query, ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    plan.rescore &= CodewordTables.fitInMemory(codewords, query.tokens);
    boolean ready = tableSettings.hasTablesFor(plan) || buildTables(query, shard, work);
    work.tableNanos += work.lap();
    return ready;
  }

  /**
   * Finds and rescores candidates, and returns those that have no exact score yet, best first.
   * Together with the hits so far they number at least k, unless time ran out. Afterwards the
   * plan's {@code rescore} tells whether their scores are residual scores or qCH.
   */
  CandidateList find(ShardProgress shard, ResultHeap hits, SearchCounters work) {
    SearchPlan plan = shard.plan;
    chamfer.scored = 0;
    findCandidates(shard, work);
    work.candidateNanos += work.lap();
    plan.rescore = plan.rescore && !scope.deadline.mustStop();
    if (plan.rescore) {
      rescore(shard, hits, work);
      // If the deadline left fewer than k rescored candidates, fall back on the order by qCH.
      plan.rescore = !scope.deadline.wasCutShort() || rescoring.refined.size >= plan.k;
    }
    work.candidates += chamfer.scored;
    shard.spent += shard.cost.chamfer(chamfer.scored);
    return plan.rescore ? rescoring.refined : candidates;
  }

  /**
   * Records the candidates that never got a better score than qCH, and, if the first attempt seems
   * to have missed many hits, looks for evidence of that. Call it after the exact rerank.
   */
  void estimateMisses(ShardProgress shard, CandidateRefiner rerank) {
    int refined = shard.plan.rescore ? rescoring.refined.size : rerank.refined.size;
    shard.misses.unrefined.copy(candidates, refined, candidates.size);
    if (shard.isFirstAttemptDoubtful(rerank.bar())) {
      shard.checkEvidenceOfMisses(rerank.refined, sampleDocuments(), rerank.bar());
    }
  }

  /** Returns a sample of the selected documents, spread evenly over the shard, with their qCH. */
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
   * Rescores candidates from their residuals, best first, until the rest are unlikely to be hits.
   *
   * <p>If the last candidates are still likely to include hits, so are the listed documents that
   * follow them. In that case the number of candidates is doubled and the rescoring continues.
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
      if (candidates.size >= listedCount
          || rescoring.refined.size >= affordable
          || shard.misses.unlistedAbove(rescoring.bar() + shard.misses.residualErrors.mean())
              <= shard.allowance.hits(plan.listRisk) * rescoring.filledShare()
          || scope.deadline.mustStop()) {
        break;
      }
      // Take all the rest if doubling would leave only a few, because a much shorter last batch
      // would distort the trend that MissEstimate extrapolates.
      admitListed(
          candidates.size,
          listedCount < 2.5 * candidates.size ? listedCount : 2 * candidates.size,
          shard);
      candidates.sortRoughly(rescoring.refined.size);
      work.candidateNanos += work.lap();
    }
    rescoring.refined.sortRoughly(0);
    work.rescored += rescoring.refined.size;
    shard.spent += shard.cost.rescoring(rescoring.refined.size);
  }

  /**
   * Makes the listed documents at positions {@code [from, to)} candidates, by computing their qCH.
   */
  private void admitListed(int from, int to, ShardProgress shard) {
    candidates.size = chamfer.score(candidates, from, to);
    noteTrend(from, shard);
  }

  /**
   * Reports the newest batch of candidates to the miss estimate. The estimate compares two batches,
   * so the first candidates are reported as two: their second quarter and their second half.
   */
  private void noteTrend(int firstNew, ShardProgress shard) {
    int size = candidates.size;
    if (firstNew == 0) {
      shard.misses.noteLatest(candidates, size / 4, size / 2);
    }
    shard.misses.noteLatest(candidates, firstNew == 0 ? size / 2 : firstNew, size);
  }

  /**
   * Builds the table of each block of query tokens, and from it chooses the block's posting lists
   * or graph clusters. Returns false if time ran out.
   */
  private boolean buildTables(QueryTokens query, ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    reset();
    work.tables++;
    tables.reset(query.tokens);
    strangeGroups.reset();
    if (plan.usesLists()) {
      listChoice.reset();
    }
    if (plan.usesGraph()) {
      beam.reset();
    }
    for (int block = 0; block < tables.count; block++) {
      if (!tableBuilder.fill(query, tables, block, plan)) {
        return false;
      }
      shard.spent += shard.cost.tables(tables.blocks[block].rowCount);
      int first = block * QueryTokens.BLOCK_TOKENS;
      fit.measure(query, first, tables.lanes(block), tableBuilder);
      strangeGroups.add(
          query, first, tableBuilder.groups, fit, scope.trainedParts().outliers().rule());
      if (plan.usesLists()) {
        listChoice.add(tableBuilder, plan);
      }
      if (plan.usesGraph()) {
        beam.filterClusters(tableBuilder.relevance, plan.clustersPerToken);
      }
    }
    tableSettings.copyTableSettings(plan);
    return true;
  }

  /** Fills {@link #candidates} by the plan's route, best qCH first. */
  private void findCandidates(ShardProgress shard, SearchCounters work) {
    SearchPlan plan = shard.plan;
    candidates.size = 0;
    listedCount = 0;
    switch (plan.route) {
      case LISTS, LISTS_THEN_GRAPH -> postingScan.select(plan.ef, candidates);
      case GRAPH -> work.visited += beam.run(candidates, plan);
      case SCAN, EXACT -> {}
    }
    shard.spent += plan.usesLists() ? shard.cost.listEntries((double) listChoice.entries) : 0;
    // Compute every document's qCH if the route is SCAN, or if another route found too few.
    boolean scans = candidates.size < Math.max(plan.k, plan.rerank) && !scope.deadline.mustStop();
    if (scans) {
      scanned.reset(plan.ef);
      chamfer.scan(0, scope.documents().count(), 0, scanned);
      candidates.fill(scanned);
    }
    boolean coversAllMatches =
        scans
            ? scanned.floor() == ScoreKeys.NONE || plan.ef >= shard.cost.matches()
            : candidates.size >= shard.cost.matches();
    candidates.dropScored(scope);
    if (plan.usesLists() && !scans) {
      listedCount = candidates.size;
      admitListed(0, Math.min(listedCount, plan.firstCandidates), shard);
      if (plan.usesGraph()) {
        listedCount = extension.extend(candidates, listedCount, plan, work);
      }
      candidates.sortRoughly(0);
    } else {
      candidates.sortRoughly(0);
      if (!coversAllMatches) {
        noteTrend(0, shard);
      }
    }
  }
}
