package dev.jgem;

import dev.jgem.internal.search.Presets;
import dev.jgem.internal.search.SearchPlan;
import dev.jgem.internal.search.Snapshot;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.Recipe;
import dev.jgem.layout.Shape;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/** Between the API's types and the engine's, neither of which knows the other. */
final class Translation {
  private Translation() {}

  /** Something of the engine's that works on files. */
  @FunctionalInterface
  interface Call<T> {
    T run() throws IOException;
  }

  static IndexInfo info(Snapshot index) {
    Shape shape = index.shape();
    return new IndexInfo(
        FileHeader.VERSION,
        shape.liveDocuments(),
        index.liveTokens(),
        shape.dimensions(),
        metric(shape),
        storage(shape),
        shape.diskBytes(),
        shape.centroids(),
        shape.clusters(),
        shape.counts().deletions(),
        shape.unlinked());
  }

  static Metric metric(Shape shape) {
    return Metric.valueOf(shape.similarity().name());
  }

  static Storage storage(Shape shape) {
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

  static Recipe recipe(IndexOptions options) {
    return new Recipe(
        options.centroids,
        options.clusters,
        options.clustersPerDocument,
        options.efConstruction,
        options.seed);
  }

  /** The plan for a search that may return {@code matches} documents, which is at least one. */
  static SearchPlan plan(SearchOptions options, Shape shape, int matches, int tokens) {
    int k = Math.min(options.k, matches);
    SearchPlan plan =
        switch (options.effort) {
          case FAST -> plan(new Presets(Presets.FAST, shape, matches, k, tokens), options.strategy);
          case BALANCED ->
              plan(new Presets(Presets.BALANCED, shape, matches, k, tokens), options.strategy);
          case ACCURATE ->
              plan(new Presets(Presets.ACCURATE, shape, matches, k, tokens), options.strategy);
          case EXACT -> SearchPlan.exact(k);
        };
    plan.threads = options.threads;
    plan.override(options.clustersPerToken, options.ef, options.rerank, matches);
    return plan;
  }

  private static SearchPlan plan(Presets presets, Strategy strategy) {
    return switch (strategy) {
      case AUTO -> presets.auto();
      case GEM -> presets.gem();
      case SCAN -> presets.scan();
    };
  }
}
