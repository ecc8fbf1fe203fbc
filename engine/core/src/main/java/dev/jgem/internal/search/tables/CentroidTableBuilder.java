package dev.jgem.internal.search.tables;

import dev.jgem.internal.cluster.ClusterScores;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.WorkerScratch;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.snapshot.ResidualCodewords;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/**
 * Fills the {@link ScoreTable} of one block of query tokens.
 *
 * <p>Scoring every centroid would cost more than the rest of the search, so the table is pruned:
 *
 * <ol>
 *   <li>The tokens are scored against the centre of every cluster.
 *   <li>Each token picks its most promising clusters. These are the probed clusters.
 *   <li>The centroids of the probed clusters are scored against all the tokens, and get their own
 *       rows. Every other centroid uses its cluster's row.
 *   <li>The scores are quantised to one byte each, and each token's best centroids are noted.
 * </ol>
 *
 * <p>Only the thread that runs the search may call this class. It spreads steps 1, 3 and 4 over the
 * search's team.
 */
public final class CentroidTableBuilder {
  /** The number of clusters that are sampled to measure the spread of a token's scores. */
  private static final int SPREAD_SAMPLES = 64;

  /**
   * The typical {@link Codebook#clusterCohesion} for text. A codebook with looser clusters gets
   * more probes, by a factor of up to {@link #MAX_PROBE_FACTOR}.
   */
  private static final double USUAL_COHESION = 0.45;

  private static final double MAX_PROBE_FACTOR = 6;

  /**
   * Under L2, the bytes span at most this multiple of a token's squared distance from its nearest
   * cluster; see {@link #cutOffFarScores}.
   */
  private static final float L2_REACH = 3;

  /** The number of byte values that the scores span. It is under 255 to leave room for rounding. */
  private static final int BYTE_STEPS = 252;

  public final ClusterScores relevance;

  /**
   * After {@link #fill}, each token's best centroids: one more than the plan's posting lists if the
   * plan reads lists, and otherwise only the best.
   */
  public final LaneTop bestCentroids = new LaneTop();

  /** After {@link #fill}, the groups of nearly equal tokens. */
  public final TokenGroups groups;

  private final CandidateList ranking = new CandidateList();
  private final Codebook codebook;
  private final ResidualCodewords codewords;
  private final boolean l2;
  private final int clusters;
  private final double probeFactor;
  private final SearchTeam team;
  private final SearchDeadline deadline;
  private final WorkerScratch<ProbedRows> rowsByPart;
  private final SearchTeam.Job clusterJob = this::scoreClusters;
  private final SearchTeam.Job scoreJob = this::scorePart;
  private final SearchTeam.Job writeJob = this::writePart;
  private final LaneTop bestClusters = new LaneTop();
  private final float[] nearest = new float[FloatPanel.WIDE];
  private final float[] middles = new float[FloatPanel.WIDE];
  private final float[] scales = new float[FloatPanel.WIDE];

  /** The probed clusters, in ascending order. */
  private final int[] probedClusters;

  /**
   * For each position in {@link #probedClusters}, the number of centroids in the earlier clusters.
   */
  private final int[] rowsBefore;

  private final int[] nextRanks;
  private int probedCount;
  private boolean probesAll;
  private int parts;
  private ScoreTable table = new ScoreTable();
  private SearchPlan plan = new SearchPlan();

  public CentroidTableBuilder(
      IndexSnapshot.Trained index, MetricCode metric, SearchTeam team, SearchDeadline deadline) {
    this.deadline = deadline;
    codebook = index.codebook();
    codewords = index.codewords();
    clusters = codebook.clusterCount();
    double looseness = USUAL_COHESION / codebook.clusterCohesion();
    probeFactor = looseness > 1 ? Math.min(looseness * looseness, MAX_PROBE_FACTOR) : 1;
    l2 = metric == MetricCode.L2;
    this.team = team;
    ClusterScores clusterScores = new ClusterScores(codebook, metric);
    relevance = clusterScores;
    groups = new TokenGroups(codebook.space(), codebook.dimensions(), metric);
    rowsByPart =
        new WorkerScratch<>(
            team.workers(),
            () -> new ProbedRows(index.codebook(), clusterScores.newScorer(), deadline));
    probedClusters = new int[clusters];
    nextRanks = new int[team.workers()];
    rowsBefore = new int[clusters + 1];
  }

  /**
   * Returns the range of scores that the bytes cover, which is the widest range of any one token.
   */
  public float range() {
    return table.byteStep * BYTE_STEPS;
  }

  /**
   * Fills the table of one block. Returns false if time ran out, which leaves the table unusable.
   */
  public boolean fill(QueryTokens query, QueryTables tables, int block, SearchPlan plan) {
    if (deadline.mustStop()) {
      return false;
    }
    this.plan = plan;
    table = tables.blocks[block];
    int lanes = tables.lanes(block);
    parts = team.size();
    relevance.load(query.rows, block * QueryTokens.BLOCK_TOKENS, lanes, tables.panels[block]);
    team.run(clusterJob, parts);
    groups.find(query, block * QueryTokens.BLOCK_TOKENS, tables.panels[block]);
    chooseClusters(tables.probed[block]);
    table.setRowCount(clusters + rowsBefore[probedCount]);
    team.run(scoreJob, parts);
    if (deadline.mustStop()) {
      return false;
    }
    chooseScales();
    for (int lane = 0; lane < lanes; lane++) {
      tables.baseSum += table.base[lane];
    }
    team.run(writeJob, parts);
    mergeBest(lanes);
    return true;
  }

  /**
   * Chooses the clusters to probe and assigns the rows: first one for each cluster, then one for
   * each centroid of the probed clusters.
   *
   * @param probed on entry, the clusters that this table probed last time, whose centroids are
   *     pointed back at their cluster's row; on return, the newly chosen clusters
   */
  private void chooseClusters(boolean[] probed) {
    for (int cluster = 0; cluster < clusters; cluster++) {
      if (probed[cluster]) {
        Arrays.fill(
            table.rowOf,
            codebook.firstCentroid(cluster),
            codebook.firstCentroid(cluster + 1),
            cluster);
      }
    }
    Arrays.fill(probed, false);
    int probes = plan.widens() ? (int) (plan.probes * probeFactor) : plan.probes;
    probesAll = probes >= clusters;
    relevance.markPromising(probes, bestClusters, probed);
    for (int group = 0; group < groups.count; group++) {
      probeForGroup(groups.members[group], probes, probed);
    }
    probedCount = 0;
    for (int cluster = 0, row = 0; cluster < clusters; cluster++) {
      if (probed[cluster]) {
        int end = codebook.firstCentroid(cluster + 1);
        for (int centroid = codebook.firstCentroid(cluster); centroid < end; centroid++) {
          table.rowOf[centroid] = clusters + row++;
        }
        probedClusters[probedCount++] = cluster;
        rowsBefore[probedCount] = row;
      }
    }
  }

  /**
   * Marks the most promising clusters for a group of nearly equal tokens, {@code probes} for each
   * member. The group's lanes are the set bits of {@code lanes}.
   */
  private void probeForGroup(int lanes, int probes, boolean[] probed) {
    ranking.reset(clusters);
    for (ranking.size = 0; ranking.size < clusters; ranking.size++) {
      ranking.documents[ranking.size] = ranking.size;
      ranking.scores[ranking.size] =
          TokenGroups.sum(relevance.promiseScores(), ranking.size * table.width, lanes);
    }
    ranking.sortRoughly(0);
    for (int rank = 0; rank < Math.min(clusters, (long) probes * Integer.bitCount(lanes)); rank++) {
      probed[ranking.documents[rank]] = true;
    }
  }

  /**
   * Ranks all probed centroids by the sum of their scores in the lanes whose bits are set, best
   * first. The list holds centroids in place of documents, and is valid until the next ranking.
   */
  public CandidateList rankCentroids(int lanes) {
    ranking.reset(codebook.centroidCount());
    for (int part = 0; part < parts; part++) {
      rowsByPart.get(part).appendSums(lanes, table.width, ranking);
    }
    ranking.sortRoughly(0);
    return ranking;
  }

  /**
   * Ranks the centroids of the clusters that one token chose to probe, best first. The list holds
   * centroids in place of documents, and is valid until the next ranking. Its scores come from the
   * table's bytes, so they are rounded and lack the lane's offset.
   */
  public CandidateList rankOwnCentroids(int lane) {
    ranking.reset(codebook.centroidCount());
    for (int rank = 0; rank < (probesAll ? clusters : bestClusters.count(lane)); rank++) {
      int cluster = probesAll ? rank : bestClusters.row(lane, rank);
      int end = codebook.firstCentroid(cluster + 1);
      for (int centroid = codebook.firstCentroid(cluster); centroid < end; centroid++) {
        int at = table.rowOf[centroid] * table.width + lane;
        ranking.documents[ranking.size] = centroid;
        ranking.scores[ranking.size++] = table.byteStep * table.rows[at];
      }
    }
    ranking.sortRoughly(0);
    return ranking;
  }

  private void scoreClusters(int worker, int part) {
    relevance.scorePart(rowsByPart.get(part).scorer, part, parts);
  }

  private int firstProbed(int part) {
    return (int) ((long) probedCount * part / parts);
  }

  private void scorePart(int worker, int part) {
    int from = firstProbed(part);
    int to = firstProbed(part + 1);
    rowsByPart
        .get(part)
        .score(table.width, probedClusters, from, to, rowsBefore[to] - rowsBefore[from]);
  }

  /**
   * Chooses how scores are quantised. All lanes share one step, so that bytes of different lanes
   * can be added. Each lane has its own offset, which centres its scores on 0.
   */
  private void chooseScales() {
    int lanes = relevance.panel().count();
    float[] high = rowsByPart.get(0).high;
    float[] low = rowsByPart.get(0).low;
    for (int part = 1; part < parts; part++) {
      Kernels.BEST.foldMax(rowsByPart.get(part).high, 1, table.width, high, 0);
      Kernels.BEST.foldMin(rowsByPart.get(part).low, 1, table.width, low);
    }
    Kernels.BEST.foldMax(relevance.scores(), clusters, table.width, high, 0);
    Kernels.BEST.foldMin(relevance.scores(), clusters, table.width, low);
    if (l2) {
      cutOffFarScores(high, low);
    }
    float range = 0;
    for (int lane = 0; lane < lanes; lane++) {
      range = Math.max(range, high[lane] - low[lane]);
    }
    table.byteStep = Math.max(range / BYTE_STEPS, Float.MIN_NORMAL);
    if (plan.rescore) {
      CodewordTables.chooseSteps(codewords, relevance.panel(), table.codewordSteps);
    }
    for (int lane = 0; lane < table.width; lane++) {
      boolean used = lane < lanes;
      middles[lane] = (high[lane] + low[lane]) / 2;
      scales[lane] = used ? 1 / table.byteStep : 0;
      table.base[lane] = used ? middles[lane] + relevance.laneBase(lane) : 0;
      table.margin[lane] = used && plan.rescore ? margin(lane) : 0;
    }
  }

  /**
   * Under L2, raises each lane's lowest score. Otherwise a few documents far from the rest would
   * stretch the bytes over distances that never affect the ranking. The range is limited to {@link
   * #L2_REACH} times the largest squared distance of any token from its nearest cluster.
   */
  private void cutOffFarScores(float[] high, float[] low) {
    int lanes = relevance.panel().count();
    Arrays.fill(nearest, Float.NEGATIVE_INFINITY);
    Kernels.BEST.foldMax(relevance.scores(), clusters, table.width, nearest, 0);
    float reach = 0;
    for (int lane = 0; lane < lanes; lane++) {
      reach = Math.max(reach, -L2_REACH * (nearest[lane] + relevance.laneBase(lane)));
    }
    for (int lane = 0; lane < lanes && reach > 0; lane++) {
      low[lane] = Math.max(low[lane], high[lane] - reach);
    }
  }

  /**
   * Converts the plan's token margin into byte steps for one lane. The standard deviation of a
   * residual's score is estimated as that of the clusters' scores, scaled by the size of residuals
   * relative to cluster centres. With too few clusters to sample, the margin is the largest byte.
   */
  private byte margin(int lane) {
    int samples = Math.min(SPREAD_SAMPLES, clusters);
    int stride = clusters / samples * table.width;
    float sum = 0;
    float squares = 0;
    for (int i = 0; i < samples; i++) {
      float steps = (relevance.scores()[i * stride + lane] - middles[lane]) * scales[lane];
      sum += steps;
      squares += steps * steps;
    }
    double deviation = Math.sqrt(Math.max(0, squares - sum * sum / samples) / samples);
    long margin = Math.round(plan.tokenMargin * codewords.noise * deviation);
    return (byte) (samples < SPREAD_SAMPLES / 4 ? Byte.MAX_VALUE : Math.clamp(margin, 1, 127));
  }

  private void writePart(int worker, int part) {
    ProbedRows partRows = rowsByPart.get(part);
    partRows.write(table, clusters + rowsBefore[firstProbed(part)], middles, scales);
    if (part == 0) {
      partRows.write(relevance.scores(), clusters, table, 0, middles, scales);
    }
    partRows.findBest(relevance.panel(), ranks());
  }

  /**
   * Returns how many best centroids to keep for each token. A plan that reads posting lists needs
   * one more than its lists, because the first unread centroid sets the baseline for their leads.
   */
  private int ranks() {
    return plan.usesLists() ? plan.lists + 1 : 1;
  }

  /** Merges the best centroids that each part found into {@link #bestCentroids}. */
  private void mergeBest(int lanes) {
    bestCentroids.reset(ranks());
    for (int lane = 0; lane < lanes; lane++) {
      Arrays.fill(nextRanks, 0, parts, 0);
      for (int rank = 0; rank < ranks(); rank++) {
        int winner = -1;
        float best = Float.NEGATIVE_INFINITY;
        for (int part = 0; part < parts; part++) {
          LaneTop top = rowsByPart.get(part).best;
          if (nextRanks[part] < top.count(lane) && top.score(lane, nextRanks[part]) > best) {
            best = top.score(lane, nextRanks[part]);
            winner = part;
          }
        }
        if (winner >= 0) {
          ProbedRows partRows = rowsByPart.get(winner);
          bestCentroids.offer(
              lane, partRows.centroid(partRows.best.row(lane, nextRanks[winner]++)), best);
        }
      }
    }
  }
}
