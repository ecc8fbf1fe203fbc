package dev.jgem;

import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.ToLongFunction;

/** Between the API's types and the engine's, neither of which knows the other. */
final class ApiMapper {
  private ApiMapper() {}

  /** Something of the engine's that works on files. */
  @FunctionalInterface
  interface Call<T> {
    T run() throws IOException;
  }

  static IndexInfo info(List<IndexCommit> shards) {
    IndexShape first = shards.getFirst().shape();
    IndexShape finest =
        shards.stream()
            .map(IndexCommit::shape)
            .max(Comparator.comparingInt(IndexShape::centroids))
            .orElseThrow();
    List<IndexSnapshot.Trained> trained =
        shards.stream()
            .filter(shard -> shard.shape().trained())
            .map(shard -> shard.snapshot().parts())
            .toList();
    return new DefaultIndexInfo(
        shards.stream().mapToInt(shard -> shard.shape().version()).min().orElseThrow(),
        sum(shards, IndexShape::liveDocuments),
        shards.stream().mapToLong(shard -> shard.snapshot().liveTokens()).sum(),
        first.dimensions(),
        metric(first),
        storage(first),
        sum(shards, IndexShape::diskBytes),
        finest.centroids(),
        finest.clusters(),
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
    return Metric.valueOf(shape.similarity().name());
  }

  static Storage storage(IndexShape shape) {
    return Storage.valueOf(shape.encoding().name());
  }

  /** Runs a call, and throws the API's exceptions in place of the engine's. */
  static <T> T call(Path folder, Call<T> call) throws IOException {
    try {
      return call.run();
    } catch (IOException | CancellationException | IndexOutOfBoundsException | InternalError e) {
      throw (IOException) failure(folder, e);
    }
  }

  static Throwable failure(Path folder, Throwable thrown) {
    return switch (thrown) {
      case FormatException e -> exception(e);
      case WriteLock.Busy e -> new IndexLockedException(String.valueOf(e.getMessage()), e);
      case CancellationException _, ClosedByInterruptException _ ->
          new InterruptedIOException("the work on " + folder + " was interrupted")
              .initCause(thrown);
      case IndexOutOfBoundsException _, InternalError _ -> damage(folder, thrown);
      default -> thrown;
    };
  }

  /** Every read is bounds-checked, and the JVM turns a fault in a mapping into InternalError. */
  static CorruptIndexException damage(Path folder, Throwable cause) {
    return new CorruptIndexException(
        folder + ": it has damaged data; a check names the file", cause);
  }

  private static IOException exception(FormatException e) {
    String message = String.valueOf(e.getMessage());
    return switch (e.reason()) {
      case CORRUPT -> new CorruptIndexException(message, e);
      case TOO_OLD -> new IndexTooOldException(message, e);
      case TOO_NEW -> new IndexTooNewException(message, e);
    };
  }

  static BuildRecipe recipe(IndexOptions options) {
    return new BuildRecipe(
        options.centroids,
        options.clusters,
        options.clustersPerDocument,
        options.efConstruction,
        options.seed);
  }

  /** The plan for a search that may return {@code matches} documents, which is at least one. */
  static SearchPlan plan(
      SearchOptions options, Tuning tuning, IndexShape shape, int matches, int tokens) {
    int k = Math.min(options.k, matches);
    SearchPlan plan =
        options.exact
            ? SearchPlan.exact(k)
            : plan(
                new SearchPlanner(level(options, tuning), shape, matches, k, tokens),
                Objects.requireNonNullElse(options.strategy, fallback(options, tuning).strategy()));
    plan.override(options.clustersPerToken, options.ef, options.rerank, matches);
    return plan;
  }

  /** The effort level of a search that is not exact. */
  static double level(SearchOptions options, Tuning tuning) {
    return options.hasLevel() ? options.level : fallback(options, tuning).level();
  }

  /**
   * An index's tuning holds only for a search that names neither an effort nor another strategy.
   */
  private static Tuning fallback(SearchOptions options, Tuning tuning) {
    return options.hasLevel() || (options.strategy != null && options.strategy != tuning.strategy())
        ? Tuning.DEFAULT
        : tuning;
  }

  private static SearchPlan plan(SearchPlanner presets, Strategy strategy) {
    return switch (strategy) {
      case AUTO -> presets.auto();
      case GEM -> presets.gem();
      case SCAN -> presets.scan();
    };
  }
}
