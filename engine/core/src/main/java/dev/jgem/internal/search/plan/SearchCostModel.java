package dev.jgem.internal.search.plan;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.IndexShape;

/**
 * Estimates what the stages cost for one query on one shard, in nanoseconds on a recent core. A
 * search bases its decisions on these estimates rather than on the clock, so that the same query
 * always takes the same path.
 *
 * @param matches the number of documents that the search may return
 * @param tokens the number of tokens in the query
 */
public record SearchCostModel(IndexShape shape, int matches, int tokens) {
  private static final double MULTIPLY_ADD = 0.011;

  /**
   * The fixed cost of fetching a vector and taking the maxima of its products, at any dimension.
   */
  private static final double ROW = 4;

  /**
   * A table row costs this multiple of a plain row, because the centroid is also widened, and its
   * scores are ranked and quantised.
   */
  private static final double TABLE_ROW_FACTOR = 1.5;

  /** The tables of the residuals' codewords cost as much as this many rows of centroids. */
  private static final double CODEWORD_ROWS = 1000;

  /** The cost of looking up one document token in one score table. */
  private static final double CHAMFER_TOKEN = 2.5;

  private static final double LIST_ENTRY = 2;
  private static final double CACHE_MISS = 120;

  /** Scoring a document from its residuals costs this share of scoring it exactly. */
  private static final double RESCORE_FACTOR = 0.55;

  /** Scoring a lone document exactly costs this multiple of scoring it in a sequential scan. */
  private static final double RERANK_FACTOR = 2;

  /** About this share of the first candidates is rescored. */
  private static final double RESCORED_SHARE = 0.4;

  /**
   * The approximate stages may cost this share of an exact scan, which may still have to follow.
   */
  private static final double BUDGET_SHARE = 0.4;

  /** Added to the budget, because switching to a scan of a tiny index would save very little. */
  private static final double BUDGET_FLOOR = 400_000;

  /** Returns the most that the approximate stages may cost before an exact scan is preferred. */
  public double budget() {
    double exact = exact(matches);
    return Math.min(exact + BUDGET_FLOOR / 2, BUDGET_SHARE * exact + BUDGET_FLOOR);
  }

  /**
   * Returns the cost of a plan's approximate stages, if the first candidates prove to be enough.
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
          case LISTS -> plan.firstCandidates;
          case GRAPH, LISTS_THEN_GRAPH -> Math.min(shape.documents(), 10.0 * plan.beam());
        };
    double entries =
        plan.usesLists()
            ? (double) tokens * plan.lists * shape.base().postings() / shape.centroids() / 2
            : 0;
    return tables(rows * blocks())
        + LIST_ENTRY * entries
        + chamfer(candidates)
        + rescoring(RESCORED_SHARE * plan.firstCandidates);
  }

  /** Returns the cost of building table rows, counted over the tables of all the query's blocks. */
  public double tables(double rows) {
    return TABLE_ROW_FACTOR * rows * row() / blocks();
  }

  /** Returns the cost of ranking all centroids for each of some single vectors. */
  public double rankings(int vectors) {
    return (double) vectors * shape.centroids() * (2 * ROW + 2 * MULTIPLY_ADD * shape.dimensions());
  }

  public double chamfer(double documents) {
    return documents * meanDocumentTokens() * blocks() * CHAMFER_TOKEN;
  }

  public double listEntries(double entries) {
    return LIST_ENTRY * entries;
  }

  public double rescoring(double documents) {
    // The codeword tables of several blocks push each other out of the cache.
    return RESCORE_FACTOR * (blocks() > 1 ? 1.5 : 1) * exact(documents);
  }

  /** Returns the cost of comparing the query with tokens that lie far apart in memory. */
  public double scattered(double rows) {
    return rows * (row() + CACHE_MISS);
  }

  /** Returns the cost of exact scores for documents that lie far apart in memory. */
  public double reranking(double documents) {
    return RERANK_FACTOR * exact(documents);
  }

  /** Returns the cost of exact scores for documents that are read in order, as in a scan. */
  public double exact(double documents) {
    return documents * meanDocumentTokens() * row();
  }

  /** Returns the cost of multiplying one vector with all the query's tokens. */
  public double row() {
    return FloatPanel.widthFor(tokens) * shape.dimensions() * MULTIPLY_ADD + ROW * blocks();
  }

  private int blocks() {
    return Math.ceilDiv(tokens, QueryTokens.BLOCK_TOKENS);
  }

  private double meanDocumentTokens() {
    return (double) shape.tokens() / shape.documents();
  }
}
