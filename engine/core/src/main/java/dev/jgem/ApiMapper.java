package dev.jgem;

import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.results.DefaultIndexInfo;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;

/**
 * Converts the API's options to the engine's plans, and the engine's descriptions of an index to
 * the API's types. The engine's packages do not depend on the API, so the conversions live here.
 */
final class ApiMapper {
  private ApiMapper() {}

  /** Combines the counts of all shards. An ordinary index is a list of one shard. */
  static IndexInfo info(List<IndexCommit> shards) {
    IndexShape first = shards.getFirst().shape();
    IndexShape largestCodebook =
        shards.stream()
            .map(IndexCommit::shape)
            .max(Comparator.comparingInt(IndexShape::centroids))
            .orElseThrow();
    List<IndexSnapshot.Trained> trained =
        shards.stream()
            .filter(shard -> shard.shape().trained())
            .map(shard -> shard.snapshot().trainedParts())
            .toList();
    return new DefaultIndexInfo(
        shards.stream().mapToInt(shard -> shard.shape().version()).min().orElseThrow(),
        sum(shards, IndexShape::liveDocuments),
        shards.stream().mapToLong(shard -> shard.snapshot().liveTokens()).sum(),
        first.dimensions(),
        metric(first),
        storage(first),
        graph(shards),
        sum(shards, IndexShape::diskBytes),
        largestCodebook.centroids(),
        largestCodebook.clusters(),
        sum(shards, shape -> shape.counts().deletions()),
        sum(shards, IndexShape::unlinked),
        shards.size(),
        trained.stream().mapToLong(parts -> parts.outliers().tokens()).sum(),
        trained.stream()
            .mapToDouble(IndexSnapshot.Trained::recentErrorRatio)
            .filter(Double::isFinite)
            .max()
            .orElse(Double.NaN));
  }

  private static long sum(List<IndexCommit> shards, ToLongFunction<IndexShape> count) {
    return shards.stream().map(IndexCommit::shape).mapToLong(count).sum();
  }

  static Metric metric(IndexShape shape) {
    return Metric.valueOf(shape.metric().name());
  }

  static Storage storage(IndexShape shape) {
    return Storage.valueOf(shape.storage().name());
  }

  /** Returns the least of the shards' graphs, so that it is NONE if any shard lacks one. */
  static GraphKind graph(List<IndexCommit> shards) {
    return shards.stream()
        .map(shard -> GraphKind.valueOf(shard.shape().graph().name()))
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  static GraphCode code(GraphKind graph) {
    return GraphCode.valueOf(graph.name());
  }

  static BuildRecipe recipe(IndexOptions options) {
    return new BuildRecipe(
        options.centroids,
        options.clusters,
        options.clustersPerDocument,
        options.efConstruction,
        options.seed);
  }

  /**
   * Plans the search of one shard, in which the filter keeps {@code matches} documents, at least
   * one.
   */
  static SearchPlan plan(
      SearchOptions options, Tuning tuning, IndexShape shape, int matches, int tokens) {
    int k = Math.min(options.k, matches);
    SearchPlan plan =
        options.exact
            ? SearchPlan.exact(k)
            : plan(
                new SearchPlanner(level(options, tuning), shape, matches, k, tokens),
                Objects.requireNonNullElse(
                    options.strategy, applicableTuning(options, tuning).strategy()),
                options.clustersPerToken > 0 || options.ef > 0 || options.rerank > 0);
    plan.override(options.clustersPerToken, options.ef, options.rerank, matches);
    return plan;
  }

  /** Returns the effort level of a search that is not exact. */
  static double level(SearchOptions options, Tuning tuning) {
    return options.hasLevel() ? options.level : applicableTuning(options, tuning).level();
  }

  /**
   * Returns the tuning that supplies a search's defaults. The index's own tuning applies only if
   * the search sets no effort and does not ask for a different strategy.
   */
  private static Tuning applicableTuning(SearchOptions options, Tuning tuning) {
    return options.hasLevel() || (options.strategy != null && options.strategy != tuning.strategy())
        ? Tuning.DEFAULT
        : tuning;
  }

  private static SearchPlan plan(
      SearchPlanner planner, Strategy strategy, boolean hasPaperSettings) {
    return switch (strategy) {
      case AUTO -> planner.auto();
      case GEM -> hasPaperSettings ? planner.paper() : planner.gem();
      case SCAN -> planner.scan();
    };
  }
}
