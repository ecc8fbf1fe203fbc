package dev.jgem.internal.search;

import dev.jgem.internal.search.SearchPlan.Route;
import dev.jgem.layout.Shape;

/**
 * Turns an effort into settings, from k, the query's length and the index's shape. They bound the
 * first stages; how far the later ones go, each query decides (see {@link Refinement}).
 *
 * @param level {@link #FAST}, {@link #BALANCED} or {@link #ACCURATE}; the benchmarks also use what
 *     lies between and beyond
 * @param matches the documents that the search may return
 * @param k at most {@code matches}
 * @param tokens the length of the query
 */
public record Presets(double level, Shape shape, int matches, int k, int tokens) {
  public static final double FAST = 0;
  public static final double BALANCED = 1;
  public static final double ACCURATE = 2;

  /** How the table and the lists widen as hits rank lower. */
  private static final double DEPTH_POWER = 0.3;

  static final int MAX_LISTS = 4096;

  /** A filter that keeps fewer than this many documents for each candidate is served by a scan. */
  private static final int SCANNED_PER_CANDIDATE = 30;

  /** The stages after the table cost about as much as scoring this many documents exactly. */
  private static final int USUAL_DOCUMENTS = 80;

  /** The sizes below are for ten hits, and for these numbers of documents, clusters and tokens. */
  private static final double DOCUMENTS = 100_000;

  private static final double CLUSTERS = 1024;
  private static final double TOKENS = 16;

  /** For a search of every live document. */
  public Presets(double level, Shape shape, int k, int tokens) {
    this(level, shape, shape.liveDocuments(), k, tokens);
  }

  /** The fastest way to this effort's recall. */
  public SearchPlan auto() {
    SearchPlan plan = common();
    plan.ef = (int) Math.min(matches, Math.round(at(1.7, 1.65, 1.7) * plan.listed));
    // The lists cost more than they save once they would pass on a good part of the corpus.
    if (plan.listed > matches / 3) {
      plan.route = Route.SCAN;
    } else if (isNarrow(plan.listed)) {
      return scan();
    } else {
      plan.route = Route.LISTS;
    }
    return orExact(plan);
  }

  /** Algorithm 5. */
  public SearchPlan gem() {
    SearchPlan plan = common();
    plan.route = Route.GRAPH;
    plan.ef = documents(at(170, 330, 1400) * Math.pow(brevity(), 0.6));
    plan.rescoreMisses *= 0.45f;
    // The walk is long, and a closer qCH steers it for little.
    plan.probes += plan.probes / 3;
    // A walk has to pass so many other documents for each one that it may keep.
    return isNarrow((int) Math.min(matches, plan.ef / Math.sqrt(selectivity())))
        ? scan()
        : orExact(plan);
  }

  /** qCH of every document. */
  public SearchPlan scan() {
    SearchPlan plan = common();
    plan.route = Route.SCAN;
    plan.ef = (int) Math.min(matches, 4L * plan.listed);
    return orExact(plan);
  }

  private SearchPlan common() {
    // More hits, a filter, or more documents to tell them from make weaker matches count.
    double depth =
        Math.pow(
                Math.max(1, k / 10.0) / selectivity() * Math.max(1, shape.clusters() / CLUSTERS),
                DEPTH_POWER)
            * brevity();
    SearchPlan plan = SearchPlan.exact(k);
    plan.probes = (int) Math.ceil(at(5, 10.5, 27) * depth);
    plan.lists = (int) Math.min(Math.ceil(at(22, 30, 50) * depth), MAX_LISTS);
    plan.expectedShare = (double) matches / shape.documents();
    plan.entries =
        (long) (at(18, 30, 56) * depth * shape.base().postings() / Math.max(1, shape.centroids()));
    // The lists of a small index are short, so it can afford more of them for queries that fit it
    // badly.
    double spare = Math.clamp(Math.sqrt(CLUSTERS / Math.max(1, shape.clusters())), 1, 2);
    plan.lists = (int) (plan.lists * spare);
    plan.entries = (long) (plan.entries * spare);
    plan.minLead = (float) (at(0.075, 0.06, 0.04) / Math.sqrt(brevity() * crowding()));
    plan.listed = documents(at(230, 305, 700) * Math.pow(crowding(), at(0.1, 0.2, 0.6)));
    plan.listedPerRescored = (float) at(2.5, 2.3, 2.0);
    plan.clustersPerToken =
        (int)
            Math.ceil(
                at(10, 22, 56) * brevity() * Math.sqrt(Math.max(1, shape.clusters() / CLUSTERS)));
    plan.rescore = true;
    plan.tokenMargin = (float) at(0.2, 0.3, 0.6);
    plan.rescoreMisses = (float) (at(0.056, 0.048, 0.011) / crowding());
    plan.rerankMisses = (float) (at(0.012, 0.006, 0.0006) / Math.pow(crowding(), 3));
    plan.directMisses = (float) (at(0.08, 0.03, 0.007) / crowding());
    return plan;
  }

  /** In a larger corpus, more documents come within the error of a rough score. */
  private double crowding() {
    return Math.pow(Math.max(1, matches / DOCUMENTS), 0.3);
  }

  /** Each token of a short query decides more, and costs less to follow up. */
  private double brevity() {
    return Math.clamp(TOKENS / tokens, 0.85, 4);
  }

  /** Scales a number of candidates. A small corpus needs nearly as many as a large one. */
  private int documents(double base) {
    double hits = Math.pow(Math.max(k / 10.0, 0.5), 0.7);
    double corpus = Math.pow(Math.max(matches / DOCUMENTS, 0.85), 0.25);
    double count = base * hits * corpus * Math.pow(Math.max(1, brevity()), 0.8);
    return Math.clamp(Math.round(Math.max(count, 2.0 * k)), k, matches);
  }

  private double selectivity() {
    return (double) matches / shape.liveDocuments();
  }

  private boolean isNarrow(int candidates) {
    return selectivity() < 0.5 && matches < (long) SCANNED_PER_CANDIDATE * candidates;
  }

  private SearchPlan orExact(SearchPlan plan) {
    return shape.trained() && k < matches && !exactIsCheaper(plan) ? plan : SearchPlan.exact(k);
  }

  /** A token costs as much to score as a row of the table, and a narrow filter needs many rows. */
  private boolean exactIsCheaper(SearchPlan plan) {
    double rows = Math.min(1, (double) plan.probes * tokens / shape.clusters()) * shape.centroids();
    double length = (double) shape.tokens() / shape.documents();
    return selectivity() < 0.5 && (matches - USUAL_DOCUMENTS) * length < rows / 2;
  }

  /** A setting at this level, given its values at the three efforts. It varies geometrically. */
  private double at(double fast, double balanced, double accurate) {
    return level < BALANCED
        ? balanced * Math.pow(fast / balanced, BALANCED - level)
        : balanced * Math.pow(accurate / balanced, level - BALANCED);
  }
}
