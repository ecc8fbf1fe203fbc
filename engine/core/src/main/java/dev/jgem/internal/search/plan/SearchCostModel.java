package dev.jgem.internal.search.plan;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.IndexShape;

/**
 * Estimates what the stages cost for one query on one shard, in nanoseconds of a recent core. A
 * search compares these figures, and not the clock's, so that a query always takes the same path.
 *
 * @param matches the documents that the search may return
 * @param tokens the length of the query
 */
public record SearchCostModel(IndexShape shape, int matches, int tokens) {
  private static final double MULTIPLY_ADD = 0.011;

  /** Fetching a row and folding its products, whatever its length. */
  private static final double ROW = 4;

  /** A centroid's row is also widened, searched for the best, and quantised. */
  private static final double TABLE_ROW_FACTOR = 1.5;

  /** The tables of the residuals' codewords cost as much as this many rows of centroids. */
  private static final double CODEWORD_ROWS = 1000;

  private static final double CHAMFER_TOKEN = 2.5;
  private static final double LIST_ENTRY = 2;
  private static final double CACHE_MISS = 120;

  /** Scoring a document from its residuals costs this share of scoring it exactly. */
  private static final double RESCORE_FACTOR = 0.55;

  /** A document that is scored out of order costs this many times its part of a scan. */
  private static final double RERANK_FACTOR = 2;

  /** About this share of the first candidates is rescored. */
  private static final double RESCORED_SHARE = 0.4;

  /** The approximate stages may cost this share of an exact scan, which may yet follow them. */
  private static final double BUDGET_SHARE = 0.4;

  /** They may cost this much more, since a scan of a tiny index saves nothing worth having. */
  private static final double BUDGET_FLOOR = 400_000;

  /** The most that the approximate stages may spend before an exact scan is the better way. */
  public double budget() {
    double exact = exact(matches);
    return Math.min(exact + BUDGET_FLOOR / 2, BUDGET_SHARE * exact + BUDGET_FLOOR);
  }

  /**
   * The cost of the approximate stages of a plan, for a query that needs no more than it starts
   * with.
   */
  public double expected(SearchPlan plan) {
    double probed =
        Math.min(
            1,
            (double) plan.probes * Math.min(tokens, QueryTokens.BLOCK_TOKENS) / shape.clusters());
    double rows =
        shape.clusters() + probed * shape.centroids() + (plan.rescore ? CODEWORD_ROWS : 0);
    double candidates =
        switch (plan.route) {
          case SCAN, EXACT -> matches;
          case LISTS -> plan.listed;
          case GRAPH, LISTS_THEN_GRAPH -> Math.min(shape.documents(), 10.0 * plan.ef);
        };
    double entries =
        plan.usesLists()
            ? (double) tokens * plan.lists * shape.base().postings() / shape.centroids() / 2
            : 0;
    return tables(rows * blocks())
        + LIST_ENTRY * entries
        + chamfer(candidates)
        + rescoring(RESCORED_SHARE * plan.listed);
  }

  /** The cost of so many rows, summed over the tables of the query's blocks. */
  public double tables(double rows) {
    return TABLE_ROW_FACTOR * rows * row() / blocks();
  }

  public double chamfer(double documents) {
    return documents * length() * blocks() * CHAMFER_TOKEN;
  }

  public double listEntries(double entries) {
    return LIST_ENTRY * entries;
  }

  public double rescoring(double documents) {
    // The codeword tables of several blocks push each other out of the cache.
    return RESCORE_FACTOR * (blocks() > 1 ? 1.5 : 1) * exact(documents);
  }

  /** The cost of comparing the query with so many tokens that lie far apart in memory. */
  public double scattered(double rows) {
    return rows * (row() + CACHE_MISS);
  }

  /** The cost of exact scores for documents that lie far apart in memory. */
  public double reranking(double documents) {
    return RERANK_FACTOR * exact(documents);
  }

  public double exact(double documents) {
    return documents * length() * row();
  }

  /** The products of one vector with the whole query. */
  public double row() {
    return FloatPanel.widthFor(tokens) * shape.dimensions() * MULTIPLY_ADD + ROW * blocks();
  }

  private int blocks() {
    return Math.ceilDiv(tokens, QueryTokens.BLOCK_TOKENS);
  }

  private double length() {
    return (double) shape.tokens() / shape.documents();
  }
}
