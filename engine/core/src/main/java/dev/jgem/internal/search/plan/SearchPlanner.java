package dev.jgem.internal.search.plan;

import dev.jgem.internal.search.plan.SearchPlan.Route;
import dev.jgem.layout.IndexShape;

/**
 * Plans the first attempt of a search, by scaling an effort's settings to k, the query's length and
 * the index's shape. The query's own scores later decide how far each stage goes and whether a
 * wider attempt follows (see {@code Searcher}).
 *
 * @param matches the number of documents that the search may return
 * @param k the number of hits wanted, at most {@code matches}
 * @param tokens the number of tokens in the query
 */
public record SearchPlanner(
    EffortSettings effort, IndexShape shape, int matches, int k, int tokens) {
  public static final double FAST = 0;
  public static final double BALANCED = 1;
  public static final double ACCURATE = 2;

  /** The USUAL constants describe the reference search, for which {@link EffortSettings} hold. */
  private static final double USUAL_K = 10;

  private static final double USUAL_TOKENS = 16;
  private static final double USUAL_DOCUMENTS = 100_000;
  private static final double USUAL_CLUSTERS = 1024;

  /**
   * Probes and lists grow with this power of k and of the index's size, as weaker matches count.
   */
  private static final double DEPTH_POWER = 0.3;

  /** The number of candidates grows with this power of k. */
  private static final double CANDIDATE_POWER = 0.7;

  /**
   * A larger k gets the settings of a higher level. Its last hits are weak matches, of which more
   * are missed than the stages estimate.
   */
  private static final double LEVELS_PER_TENFOLD_K = 0.19;

  /** A short query reads up to this many times as much for each of its tokens. */
  private static final double MAX_BREVITY = 4;

  /** Reading more than this multiple of the usual lists finds a long query no further hits. */
  private static final double MAX_LIST_BREADTH = 3;

  /** One attempt may take up to this multiple of its first candidates from the posting lists. */
  private static final int MAX_CANDIDATE_GROWTH = 6;

  /**
   * The graph search opens this many clusters for each probe, because it sees only the documents of
   * the clusters that it opens.
   */
  private static final int GRAPH_CLUSTERS_PER_PROBE = 3;

  /**
   * Under a selective filter, finding one candidate in the lists or the graph is taken to cost as
   * much as the qCH of this many documents.
   */
  private static final int SCANNED_PER_CANDIDATE = 30;

  /**
   * Creates a planner for an effort level, which may lie between or beyond {@link #FAST}, {@link
   * #BALANCED} and {@link #ACCURATE}.
   */
  public SearchPlanner(double level, IndexShape shape, int matches, int k, int tokens) {
    this(
        EffortSettings.at(level + LEVELS_PER_TENFOLD_K * Math.log10(Math.max(1, k / USUAL_K))),
        shape,
        matches,
        k,
        tokens);
  }

  /** Creates a planner for a search without a filter. */
  public SearchPlanner(double level, IndexShape shape, int k, int tokens) {
    this(level, shape, shape.liveDocuments(), k, tokens);
  }

  /**
   * Returns the fastest plan that reaches this effort's recall: posting lists, or else a qCH scan.
   */
  public SearchPlan auto() {
    SearchPlan plan = lists();
    // The lists cost more than they save once a large share of the documents become candidates.
    return plan.firstCandidates > matches / 5 ? scan() : plan;
  }

  /** Returns a plan that reads posting lists, or a qCH scan if a filter keeps few documents. */
  public SearchPlan lists() {
    SearchPlan plan = basePlan(Route.LISTS);
    return filterFavoursScan(1.5 * plan.firstCandidates) ? scan() : plan;
  }

  /**
   * Returns a plan for a graph search that starts from the best documents of the posting lists, or
   * for a qCH scan if a filter keeps few documents. Those documents are near the hits even if one
   * rare word decides them, so the walk needs fewer clusters and a narrower beam than the paper's.
   */
  public SearchPlan gem() {
    SearchPlan plan = basePlan(Route.LISTS_THEN_GRAPH);
    plan.clustersPerToken = plan.probes;
    // The walk takes the best of the later listed documents early, so hits seem to thin out faster.
    plan.listRisk /= 1.5f;
    return scanIfFiltered(plan);
  }

  /**
   * Returns a plan for the paper's Algorithm 5, which starts from the entries of the query's
   * clusters, or for a qCH scan if a filter keeps few documents.
   */
  public SearchPlan paper() {
    SearchPlan plan = basePlan(Route.GRAPH);
    plan.ef = scaledCandidates(effort.graphBeam() * brevity() * Math.sqrt(brevity()));
    // The walk itself misses some hits, and takes so long that more rescoring adds little time.
    plan.rescoreRisk /= 2;
    plan.probes += plan.probes / 2;
    return scanIfFiltered(plan);
  }

  /** Under a filter, a walk visits many documents for each one that it may keep. */
  private SearchPlan scanIfFiltered(SearchPlan walk) {
    return filterFavoursScan(walk.beam() / Math.sqrt(selectivity())) ? scan() : walk;
  }

  /** Returns a plan that computes the qCH of every document. */
  public SearchPlan scan() {
    return basePlan(Route.SCAN);
  }

  /**
   * Returns the settings that all routes share, or an exact plan if the index has no codebook or
   * all matches are hits.
   */
  private SearchPlan basePlan(Route route) {
    SearchPlan plan = SearchPlan.exact(k);
    if (!shape.trained() || k >= matches) {
      return plan;
    }
    // With a larger k, a filter or a larger index, weaker token matches decide the ranking.
    double clusters = Math.max(1, shape.clusters() / USUAL_CLUSTERS);
    double depth =
        Math.pow(Math.max(1, k / USUAL_K) / selectivity() * clusters, DEPTH_POWER) * brevity();
    plan.route = route;
    plan.probes = (int) Math.ceil(effort.probes() * depth);
    plan.lists =
        (int)
            Math.min(
                Math.ceil(effort.lists() * depth * Math.min(breadth(), MAX_LIST_BREADTH)),
                SearchPlan.MAX_LISTS);
    plan.firstCandidates = scaledCandidates(effort.candidates());
    plan.ef = (int) Math.min(matches, (long) MAX_CANDIDATE_GROWTH * plan.firstCandidates);
    plan.clustersPerToken =
        (int)
            Math.ceil(GRAPH_CLUSTERS_PER_PROBE * effort.probes() * brevity() * Math.sqrt(clusters));
    plan.rescore = true;
    plan.rescored = scaledCandidates(effort.rescored());
    plan.tokenMargin = (float) effort.tokenMargin();
    // A short query's score errors have longer tails, because fewer token errors average out.
    double caution = crowding() * Math.sqrt(brevity());
    plan.listRisk = (float) (effort.listRisk() / caution / Math.sqrt(breadth()));
    plan.rescoreRisk = (float) (effort.rescoreRisk() / caution / breadth());
    plan.rerankRisk = (float) (effort.rerankRisk() / caution / caution / crowding());
    // Levels well below the lowest effort never retry, however hard the query is.
    plan.retryRisk =
        effort.retryRisk() >= 1
            ? 1
            : (float) (effort.retryRisk() / crowding() / Math.max(1, brevity() / 2));
    plan.adapts = true;
    return plan;
  }

  /**
   * Returns a factor of at least 1 that grows with the number of matches. In a larger corpus, more
   * documents lie within an approximate score's error of the bar.
   */
  private double crowding() {
    return Math.pow(Math.max(1, matches / USUAL_DOCUMENTS), DEPTH_POWER);
  }

  /**
   * Returns a factor of at least 1 that grows as the query gets shorter. Each token of a short
   * query has more weight, and the query can afford more work for each token.
   */
  private double brevity() {
    return Math.clamp(USUAL_TOKENS / tokens, 1, MAX_BREVITY);
  }

  /**
   * Returns a factor of at least 1 that grows as the query gets longer. A long query may span
   * several subjects. Its best documents then win by many weak matches, which the lists do not show
   * and the rough scores blur.
   */
  private double breadth() {
    return 1 + Math.log(Math.max(1, tokens / USUAL_TOKENS)) / Math.log(2);
  }

  /**
   * Scales a number of candidates to k and the corpus. A small corpus does not reduce the number.
   */
  private int scaledCandidates(double usual) {
    double count =
        usual
            * Math.pow(Math.max(k / USUAL_K, 0.5), CANDIDATE_POWER)
            * crowding()
            * Math.sqrt(breadth());
    return Math.clamp(Math.round(Math.max(count, 2.0 * k)), k, matches);
  }

  private double selectivity() {
    return (double) matches / shape.liveDocuments();
  }

  /** Returns whether a filter keeps so few documents that computing the qCH of all is cheaper. */
  private boolean filterFavoursScan(double candidates) {
    return selectivity() < 0.5 && matches < SCANNED_PER_CANDIDATE * candidates;
  }
}
