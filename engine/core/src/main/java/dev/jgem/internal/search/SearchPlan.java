package dev.jgem.internal.search;

/**
 * Every setting of one search. {@link Presets} fills it in; the benchmarks change single fields to
 * measure what each is worth.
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

  public Route route = Route.EXACT;

  /** At most the number of documents. */
  public int k;

  /** Clusters for each query token whose centroids get exact rows in the table. */
  public int probes;

  /** Posting lists to read for each query token. */
  public int lists;

  /** Documents that the posting lists pass on at first. They go on up to {@link #ef}. */
  public int listed;

  /** They go on until they have passed on this many for each document that was rescored. */
  public float listedPerRescored;

  /** Entries that a query token may read, before the list that passes this number. */
  public long entries;

  /** A list is read only if its lead is at least this share of the range of the table. */
  public float minLead;

  /** The share of the stored documents that the search may return. */
  public double expectedShare = 1;

  /** The paper's t. */
  public int clustersPerToken;

  /** Candidates kept by qCH. At least k. */
  public int ef;

  /** Whether all entries of the graph share one queue. */
  public boolean oneQueue;

  /** Whether candidates are scored from their residuals before the exact rerank. */
  public boolean rescore;

  /** In standard deviations of a residual's score: how far behind a token is still rescored. */
  public float tokenMargin;

  /** The share of the true top k that the rescoring may expect to lose by stopping early. */
  public float rescoreMisses;

  /** The same for an exact rerank that follows the rescoring. */
  public float rerankMisses;

  /** The same for an exact rerank that follows qCH. */
  public float directMisses;

  /** Documents to score exactly, or 0 to stop by the expected misses. */
  public int rerank;

  public static SearchPlan exact(int k) {
    SearchPlan plan = new SearchPlan();
    plan.k = k;
    return plan;
  }

  /** Applies the settings that a user gave, where 0 means none, within what the index allows. */
  public void override(int t, int ef, int rerank, int documents) {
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

  /**
   * For a filter that keeps other subjects than the query's. Many of its documents then match about
   * as weakly, and neither the lists nor qCH tell them apart well.
   */
  void deepen(int matches) {
    lists = Math.min(3 * lists, Presets.MAX_LISTS);
    entries *= 3;
    minLead /= 3;
    listed = (int) Math.min(matches, 4L * listed);
    ef = (int) Math.min(matches, 4L * ef);
    rescoreMisses *= 0.3f;
  }

  /**
   * A shard holds only some of the hits. If it holds more than its share, the lists pass on more.
   */
  void shareAmong(int shards) {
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
    entries = (long) Math.ceil((double) entries * share);
    int least = Math.min(ef, Math.max(2 * k, rerank));
    ef = (int) Math.max(least, ef * share);
    listed = (int) Math.max(least, listed * share);
  }

  /** Whether the tables of this plan serve another shard's, which may ask for a little more. */
  boolean hasTablesFor(SearchPlan other) {
    return other.probes <= probes + probes / 4
        && (rescore || !other.rescore)
        && (!other.usesLists() || (usesLists() && other.lists <= lists + lists / 4))
        && (!other.usesGraph() || (usesGraph() && other.clustersPerToken <= clustersPerToken));
  }

  boolean usesLists() {
    return route == Route.LISTS || route == Route.LISTS_THEN_GRAPH;
  }

  boolean usesGraph() {
    return route == Route.GRAPH || route == Route.LISTS_THEN_GRAPH;
  }
}
