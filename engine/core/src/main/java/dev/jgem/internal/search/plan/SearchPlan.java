package dev.jgem.internal.search.plan;

/**
 * All the settings of one search in one shard. {@link SearchPlanner} fills them in, and the search
 * changes them as it widens or narrows, so a plan must not be shared between concurrent searches.
 * The benchmarks change single fields to measure the effect of each.
 */
public final class SearchPlan {
  /** How candidates are found. */
  public enum Route {
    /** No candidates are chosen: every document is scored exactly. */
    EXACT,
    /** Every document gets its qCH, and the best become candidates. */
    SCAN,
    /** The documents that rank highest in the posting lists become candidates. */
    LISTS,
    /** The paper's graph search, Algorithm 5, finds the candidates. */
    GRAPH,
    /** As LISTS, but a graph search from the first candidates adds further ones. */
    LISTS_THEN_GRAPH
  }

  static final int MAX_LISTS = 4096;

  /** An attempt is this many times as wide as the one before it. */
  private static final int WIDENING = 3;

  public Route route = Route.EXACT;

  /** The number of hits wanted, which is at most the number of documents. */
  public int k;

  /** The number of clusters, for each query token, whose centroids get their own table rows. */
  public int probes;

  /** The number of posting lists to read for each query token. */
  public int lists;

  /**
   * The number of candidates first taken from the posting lists. More may follow, up to {@link
   * #ef}.
   */
  public int firstCandidates;

  /** The paper's t: the number of clusters that the graph search opens for each query token. */
  public int clustersPerToken;

  /** The most candidates that an attempt keeps. It is at least k. */
  public int ef;

  /** Whether the graph search uses one queue for all entry points, instead of one for each. */
  public boolean oneQueue;

  /** Whether candidates are scored from their residuals before the exact rerank. */
  public boolean rescore;

  /** The number of candidates that are rescored before the estimated misses may end that stage. */
  public int rescored;

  /**
   * How far a document token's centroid may score below the document's best centroid for a query
   * token, and still have its residual read. The unit is the standard deviation of the change that
   * a residual makes to a score.
   */
  public float tokenMargin;

  /** The share of the true top k that may be missed by taking no more candidates from the lists. */
  public float listRisk;

  /**
   * The share that may be missed by ending the rescoring, or the rerank if there is no rescoring.
   */
  public float rescoreRisk;

  /** The share that may be missed by ending an exact rerank that follows the rescoring. */
  public float rerankRisk;

  /**
   * The share that a first attempt may be expected to miss without causing a wider attempt. A value
   * of 1 turns wider attempts off.
   */
  public float retryRisk;

  /**
   * Whether the search may widen this plan or replace it with an exact scan. It is false if the
   * user set t, ef or rerank.
   */
  public boolean adapts;

  /** The number of documents to score exactly, or 0 to let the estimated misses decide. */
  public int rerank;

  public static SearchPlan exact(int k) {
    SearchPlan plan = new SearchPlan();
    plan.k = k;
    return plan;
  }

  /** Applies the user's settings, clamped to what the index allows. A value of 0 means not set. */
  public void override(int t, int ef, int rerank, int documents) {
    adapts &= t == 0 && ef == 0 && rerank == 0;
    if (t > 0) {
      clustersPerToken = t;
      probes = usesGraph() ? Math.max(probes, t) : t;
    }
    if (rerank > 0) {
      this.rerank = Math.clamp(rerank, k, documents);
      // Follow Algorithm 5 exactly: rerank the best candidates by qCH, without rescoring.
      rescore &= route != Route.GRAPH;
    }
    this.ef = Math.clamp(ef > 0 ? ef : this.ef, Math.max(k, this.rerank), documents);
    firstCandidates = Math.clamp(ef > 0 ? ef : firstCandidates, Math.max(k, this.rerank), this.ef);
  }

  /** Returns the number of documents that a graph search keeps. */
  public int beam() {
    return usesLists() ? firstCandidates : ef;
  }

  /** Returns whether a hard query may get wider attempts after this one. */
  public boolean widens() {
    return adapts && retryRisk < 1;
  }

  /** Widens every stage, for another attempt after this plan left too many expected misses. */
  public void widen(int matches) {
    probes = times(WIDENING, probes, Integer.MAX_VALUE);
    clustersPerToken = times(WIDENING, clustersPerToken, Integer.MAX_VALUE);
    lists = times(2, lists, MAX_LISTS);
    firstCandidates = ef;
    ef = times(WIDENING, ef, matches);
    tokenMargin *= 2;
    if (usesLists() && ef > matches / 2) {
      route = Route.SCAN;
    }
  }

  /** Doubles the first stages, for a query whose tokens match their best centroids weakly. */
  public void probeDeeper(int matches) {
    probes = times(2, probes, Integer.MAX_VALUE);
    lists = times(2, lists, MAX_LISTS);
    ef = times(2, ef, matches);
  }

  /**
   * Widens the stages by about a factor, for a search whose hits are all weak matches. Further
   * lists find more such hits for their cost than further clusters do.
   */
  public void deepen(double factor, int matches) {
    probes = times(Math.pow(factor, 0.8), probes, Integer.MAX_VALUE);
    clustersPerToken = times(factor, clustersPerToken, Integer.MAX_VALUE);
    lists = times(Math.pow(factor, 1.2), lists, MAX_LISTS);
    ef = times(factor, ef, matches);
    firstCandidates = times(factor, firstCandidates, ef);
    rescoreRisk /= (float) factor;
  }

  private static int times(double factor, int value, int limit) {
    return (int) Math.min(limit, factor * value);
  }

  /**
   * Reduces the first candidates of one of several shards, since it holds only some of the hits. If
   * the shard holds more than its share, the search takes more candidates from its lists.
   */
  public void shareAmong(int shards) {
    if (usesLists()) {
      firstCandidates =
          (int)
              Math.max(
                  Math.min(firstCandidates, Math.max(2 * k, rerank)),
                  firstCandidates / Math.pow(shards, 0.85));
    }
  }

  /**
   * Returns the relative cost of the tables and candidates, where probing one cluster for one token
   * costs 1. Returns 0 for the route SCAN, whose cost narrowing cannot reduce.
   */
  double cost(int tokens) {
    return route == Route.SCAN
        ? 0
        : (double) probes * tokens + (usesGraph() ? 3.5 * beam() : 0.5 * firstCandidates);
  }

  /** Shrinks the plan so that its {@link #cost} falls to about the given share. */
  void narrow(double share) {
    probes = (int) Math.max(1, probes * share);
    clustersPerToken = (int) Math.max(1, clustersPerToken * share);
    lists = (int) Math.max(4, lists * share);
    int least = Math.min(ef, Math.max(2 * k, rerank));
    ef = (int) Math.max(least, ef * share);
    firstCandidates = (int) Math.max(least, firstCandidates * share);
    rescored = (int) Math.max(least, rescored * share);
  }

  /** Copies from another plan the settings that score tables depend on. */
  public void copyTableSettings(SearchPlan plan) {
    route = plan.route;
    probes = plan.probes;
    lists = plan.lists;
    clustersPerToken = plan.clustersPerToken;
    rescore = plan.rescore;
  }

  /**
   * Returns whether tables that were built for this plan can serve another plan. The other plan may
   * ask for up to a quarter more probes and lists.
   */
  public boolean hasTablesFor(SearchPlan other) {
    return route != Route.EXACT
        && other.probes <= (long) probes + probes / 4
        && (rescore || !other.rescore)
        && (!other.usesLists() || (usesLists() && other.lists <= lists + lists / 4))
        && (!other.usesGraph() || (usesGraph() && other.clustersPerToken <= clustersPerToken));
  }

  /** Returns whether the user fixed the number of documents that are scored exactly. */
  public boolean hasFixedRerank() {
    return rerank > 0;
  }

  public boolean usesLists() {
    return route == Route.LISTS || route == Route.LISTS_THEN_GRAPH;
  }

  public boolean usesGraph() {
    return route == Route.GRAPH || route == Route.LISTS_THEN_GRAPH;
  }
}
