package dev.jgem.internal.search.plan;

/**
 * Every setting of one search. {@link SearchPlanner} fills it in; the benchmarks change single
 * fields to measure what each is worth.
 */
public final class SearchPlan {
  /** How candidates are found. */
  public enum Route {
    /** There are none: every document is scored exactly. */
    EXACT,
    /** qCH of every document. */
    SCAN,
    /** qCH of the documents that the posting lists favour. */
    LISTS,
    /** Algorithm 5. */
    GRAPH,
    /** Algorithm 5's walk, entered at the documents that the posting lists favour. */
    LISTS_THEN_GRAPH
  }

  static final int MAX_LISTS = 4096;

  /** An attempt is this many times as wide as the one before it. */
  private static final int WIDENING = 3;

  public Route route = Route.EXACT;

  /** At most the number of documents. */
  public int k;

  /** Clusters for each query token whose centroids get exact rows in the table. */
  public int probes;

  /** Posting lists to read for each query token. */
  public int lists;

  /** Documents that the posting lists pass on at first. They go on up to {@link #ef}. */
  public int listed;

  /** The paper's t. */
  public int clustersPerToken;

  /** Candidates kept by qCH. At least k. */
  public int ef;

  /** Whether all entries of the graph share one queue. */
  public boolean oneQueue;

  /** Whether candidates are scored from their residuals before the exact rerank. */
  public boolean rescore;

  /** Candidates that are rescored before the estimate of the misses may end that stage. */
  public int rescored;

  /** In standard deviations of a residual's score: how far behind a token is still rescored. */
  public float tokenMargin;

  /** The share of the true top k that the lists may expect to lose by passing on no more. */
  public float listRisk;

  /** The same for the rescoring, or for an exact rerank that takes its place. */
  public float rescoreRisk;

  /** The same for an exact rerank that follows the rescoring. */
  public float rerankRisk;

  /** The share that a first attempt may be expected to have lost, without a wider one following. */
  public float retryRisk;

  /**
   * Whether the search may widen this plan, or scan exactly in its place. A user's knobs forbid it.
   */
  public boolean adapts;

  /** Documents to score exactly, or 0 to stop by the expected misses. */
  public int rerank;

  public static SearchPlan exact(int k) {
    SearchPlan plan = new SearchPlan();
    plan.k = k;
    return plan;
  }

  /** Applies the settings that a user gave, where 0 means none, within what the index allows. */
  public void override(int t, int ef, int rerank, int documents) {
    adapts &= t == 0 && ef == 0 && rerank == 0;
    if (t > 0) {
      clustersPerToken = t;
      probes = usesGraph() ? Math.max(probes, t) : t;
    }
    if (rerank > 0) {
      this.rerank = Math.clamp(rerank, k, documents);
      // Algorithm 5 to the letter: the best by qCH are the ones that are reranked.
      rescore &= route != Route.GRAPH;
    }
    this.ef = Math.clamp(ef > 0 ? ef : this.ef, Math.max(k, this.rerank), documents);
    listed = Math.clamp(ef > 0 ? ef : listed, Math.max(k, this.rerank), this.ef);
  }

  /** Whether a hard query may get more work than this plan gives it. */
  public boolean widens() {
    return adapts && retryRisk < 1;
  }

  /** Makes every stage wider, for another attempt at a query that this plan did not settle. */
  public void widen(int matches) {
    probes = times(WIDENING, probes, Integer.MAX_VALUE);
    clustersPerToken = times(WIDENING, clustersPerToken, Integer.MAX_VALUE);
    lists = times(2, lists, MAX_LISTS);
    listed = ef;
    ef = times(WIDENING, ef, matches);
    tokenMargin *= 2;
    if (route == Route.LISTS && ef > matches / 2) {
      route = Route.SCAN;
    }
  }

  /** Doubles the first stages, for a query whose tokens match their best centroids weakly. */
  public void probeDeeper(int matches) {
    probes = times(2, probes, Integer.MAX_VALUE);
    lists = times(2, lists, MAX_LISTS);
    ef = times(2, ef, matches);
  }

  private static int times(int factor, int value, int limit) {
    return (int) Math.min(limit, (long) factor * value);
  }

  /**
   * A shard holds only some of the hits. If it holds more than its share, the lists pass on more.
   */
  public void shareAmong(int shards) {
    if (route == Route.LISTS) {
      listed =
          (int)
              Math.max(Math.min(listed, Math.max(2 * k, rerank)), listed / Math.pow(shards, 0.85));
    }
  }

  /** What its tables and candidates cost, in probes of one token. 0 if nothing can change that. */
  double cost(int tokens) {
    return route == Route.SCAN
        ? 0
        : (double) probes * tokens + (usesGraph() ? 3.5 * ef : 0.5 * listed);
  }

  /** Cuts that cost to about a share of itself. */
  void narrow(double share) {
    probes = (int) Math.max(1, probes * share);
    clustersPerToken = (int) Math.max(1, clustersPerToken * share);
    lists = (int) Math.max(4, lists * share);
    int least = Math.min(ef, Math.max(2 * k, rerank));
    ef = (int) Math.max(least, ef * share);
    listed = (int) Math.max(least, listed * share);
    rescored = (int) Math.max(least, rescored * share);
  }

  /** Takes the settings that a plan's tables depend on. */
  public void copyTableSettings(SearchPlan plan) {
    route = plan.route;
    probes = plan.probes;
    lists = plan.lists;
    clustersPerToken = plan.clustersPerToken;
    rescore = plan.rescore;
  }

  /** Whether the tables of this plan serve another shard's, which may ask for a little more. */
  public boolean hasTablesFor(SearchPlan other) {
    return route != Route.EXACT
        && other.probes <= (long) probes + probes / 4
        && (rescore || !other.rescore)
        && (!other.usesLists() || (usesLists() && other.lists <= lists + lists / 4))
        && (!other.usesGraph() || (usesGraph() && other.clustersPerToken <= clustersPerToken));
  }

  public boolean usesLists() {
    return route == Route.LISTS || route == Route.LISTS_THEN_GRAPH;
  }

  public boolean usesGraph() {
    return route == Route.GRAPH || route == Route.LISTS_THEN_GRAPH;
  }
}
