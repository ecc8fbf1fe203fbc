package dev.jgem.internal.search.plan;

import dev.jgem.internal.search.plan.SearchPlan.Route;
import dev.jgem.layout.IndexShape;

/**
 * Plans the first attempt of a search, by scaling an effort's settings to k, the query's length and
 * the index's shape. How far each stage goes, and whether a wider attempt follows, the query itself
 * decides (see {@code Searcher}).
 *
 * @param matches the documents that the search may return
 * @param k at most {@code matches}
 * @param tokens the length of the query
 */
public record SearchPlanner(
    EffortSettings effort, IndexShape shape, int matches, int k, int tokens) {
  public static final double FAST = 0;
  public static final double BALANCED = 1;
  public static final double ACCURATE = 2;

  /** The search that {@link EffortSettings} are given for. */
  private static final double USUAL_K = 10;

  private static final double USUAL_TOKENS = 16;
  private static final double USUAL_DOCUMENTS = 100_000;
  private static final double USUAL_CLUSTERS = 1024;

  /** Weak matches count for more with this power of k, and of the size of the index. */
  private static final double DEPTH_POWER = 0.3;

  /** The candidates grow with this power of k. */
  private static final double CANDIDATE_POWER = 0.7;

  /** A short query reads up to this many times as much for each of its tokens. */
  private static final double MAX_BREVITY = 4;

  /** The lists of one attempt may pass on this many times their first candidates. */
  private static final int RESERVE = 6;

  /** A walk sees only the documents of the clusters that it opens, so it opens more of them. */
  private static final int GRAPH_CLUSTERS_PER_PROBE = 3;

  /** The qCH of a document costs about as much as this many of its entries in the posting lists. */
  private static final int SCANNED_PER_CANDIDATE = 30;

  /** For an effort level: one of the three constants, or what lies between and beyond them. */
  public SearchPlanner(double level, IndexShape shape, int matches, int k, int tokens) {
    this(EffortSettings.at(level), shape, matches, k, tokens);
  }

  /** For a search of every live document. */
  public SearchPlanner(double level, IndexShape shape, int k, int tokens) {
    this(level, shape, shape.liveDocuments(), k, tokens);
  }

  /** The fastest way to this effort's recall. */
  public SearchPlan auto() {
    SearchPlan plan = common(Route.LISTS);
    // The lists cost more than they save once they would pass on a good part of the corpus.
    return plan.listed > matches / 5 || isNarrow(1.5 * plan.listed) ? scan() : plan;
  }

  /** Algorithm 5. */
  public SearchPlan gem() {
    SearchPlan plan = common(Route.GRAPH);
    plan.ef = documents(effort.graphBeam() * Math.max(1, brevity()) * Math.sqrt(brevity()));
    // The walk loses hits of its own, and is so long that a closer look at its finds costs little.
    plan.rescoreRisk /= 2;
    plan.probes += plan.probes / 2;
    // A walk has to pass so many other documents for each one that it may keep.
    return isNarrow(plan.ef / Math.sqrt(selectivity())) ? scan() : plan;
  }

  /** qCH of every document. */
  public SearchPlan scan() {
    return common(Route.SCAN);
  }

  private SearchPlan common(Route route) {
    SearchPlan plan = SearchPlan.exact(k);
    if (!shape.trained() || k >= matches) {
      return plan;
    }
    // More hits, a filter, or more documents to tell them from make weaker matches count.
    double clusters = Math.max(1, shape.clusters() / USUAL_CLUSTERS);
    double depth =
        Math.pow(Math.max(1, k / USUAL_K) / selectivity() * clusters, DEPTH_POWER) * brevity();
    plan.route = route;
    plan.probes = (int) Math.ceil(effort.probes() * depth);
    plan.lists = (int) Math.min(Math.ceil(effort.lists() * depth), SearchPlan.MAX_LISTS);
    plan.listed = documents(effort.candidates());
    plan.ef = (int) Math.min(matches, (long) RESERVE * plan.listed);
    plan.clustersPerToken =
        (int)
            Math.ceil(GRAPH_CLUSTERS_PER_PROBE * effort.probes() * brevity() * Math.sqrt(clusters));
    plan.rescore = true;
    plan.rescored = documents(effort.rescored());
    plan.tokenMargin = (float) effort.tokenMargin();
    // The errors of a few tokens have longer tails than those of many, which even out.
    double caution = crowding() * Math.sqrt(Math.max(1, brevity()));
    plan.listRisk = (float) (effort.listRisk() / caution);
    plan.rescoreRisk = (float) (effort.rescoreRisk() / caution);
    plan.rerankRisk = (float) (effort.rerankRisk() / caution / caution / crowding());
    // The levels below the lowest effort take what a first attempt finds, however hard the query.
    plan.retryRisk =
        effort.retryRisk() >= 1
            ? 1
            : (float) (effort.retryRisk() / crowding() / Math.max(1, brevity() / 2));
    plan.adapts = true;
    return plan;
  }

  /** In a larger corpus, more documents come within the error of a rough score. */
  private double crowding() {
    return Math.pow(Math.max(1, matches / USUAL_DOCUMENTS), DEPTH_POWER);
  }

  /** Each token of a short query decides more, and costs less to follow up. */
  private double brevity() {
    return Math.clamp(USUAL_TOKENS / tokens, 0.85, MAX_BREVITY);
  }

  /** Scales a number of candidates. A small corpus needs as many as the usual one. */
  private int documents(double usual) {
    double count = usual * Math.pow(Math.max(k / USUAL_K, 0.5), CANDIDATE_POWER) * crowding();
    return Math.clamp(Math.round(Math.max(count, 2.0 * k)), k, matches);
  }

  private double selectivity() {
    return (double) matches / shape.liveDocuments();
  }

  private boolean isNarrow(double candidates) {
    return selectivity() < 0.5 && matches < SCANNED_PER_CANDIDATE * candidates;
  }
}
