package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;

/** Pages an index in, and searches it until the compiler has stopped making searches faster. */
record IndexWarmer(OpenIndex engine, SearchRunner searches) {
  /** Short queries, both widths of the kernels, and queries of several blocks. */
  private static final int[] LENGTHS = {32, 12, 20, 4, 16, 27, 9, 32, 18, 45, 14, 7};

  private static final int MADE_UP_QUERIES = 20 * LENGTHS.length;
  private static final int SPAN_TOKENS = 4;
  private static final long ROUND_NANOS = 100_000_000;
  private static final long SETTLED_NANOS = 2_000_000_000;
  private static final long MAX_NANOS = 30_000_000_000L;

  /** A round counts as progress if it is faster than this share of the best so far. */
  private static final double PROGRESS = 0.9;

  void run(SearchOptions options, List<TokenVectors> given) {
    long start = System.nanoTime();
    List<TokenVectors> queries = new ArrayList<>(given);
    queries.forEach(searches::validate);
    ReaderView view = engine.enter();
    try {
      pageIn(view.commits());
      for (IndexCommit shard : view.commits()) {
        if (queries.isEmpty() && shard.shape().tokens() > 0) {
          queries.addAll(madeUp(shard.snapshot()));
        }
      }
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(ApiMapper.damage(engine.folder(), e));
    } finally {
      engine.leave(view);
    }
    if (!queries.isEmpty()) {
      // A timeout would keep the later stages from running while the code is still slow.
      SearchOptions patient =
          options.hasTimeout()
              ? options.toBuilder().timeout(Duration.ofSeconds(1)).build()
              : options;
      settle(queries, patient);
      fillPool(queries, options);
    }
    EngineEvents.LOG.log(
        System.Logger.Level.DEBUG,
        () ->
            "warmed " + engine.folder() + " up in " + Duration.ofNanos(System.nanoTime() - start));
  }

  /** The full vectors come first, since they are what the system should drop first. */
  private void pageIn(List<IndexCommit> shards) {
    if (engine.fitsMemory(shards)) {
      shards.forEach(shard -> load(shard, FileKind.VECTORS::equals));
    }
    shards.forEach(shard -> load(shard, Predicate.not(FileKind.VECTORS::equals)));
  }

  private static void load(IndexCommit shard, Predicate<FileKind> wanted) {
    try {
      for (FileKind kind : shard.shape().files()) {
        if (wanted.test(kind) && !Thread.currentThread().isInterrupted()) {
          shard.payloads().of(kind).load();
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Spans of the index's own tokens, blurred so that they match as loosely as real queries do. */
  private static List<TokenVectors> madeUp(IndexSnapshot index) {
    SplittableRandom random = new SplittableRandom(0);
    int dimensions = index.shape().dimensions();
    long tokens = index.shape().tokens();
    List<TokenVectors> queries = new ArrayList<>();
    for (int i = 0; i < MADE_UP_QUERIES; i++) {
      float[] rows = new float[LENGTHS[i % LENGTHS.length] * dimensions];
      long token = random.nextLong(tokens);
      for (int row = 0; row < rows.length / dimensions; row++) {
        boolean jumps = i % 5 == 0 && row % SPAN_TOKENS == 0;
        token = jumps ? random.nextLong(tokens) : (token + 1) % tokens;
        index.vectors().read(token, 1, rows, row);
      }
      for (int value = 0; value < rows.length; value++) {
        rows[value] *= (float) random.nextDouble(0.05, 1);
      }
      queries.add(TokenVectors.ofFlat(rows, dimensions));
    }
    return queries;
  }

  private void settle(List<TokenVectors> queries, SearchOptions options) {
    long start = System.nanoTime();
    long improved = start;
    double best = Double.POSITIVE_INFINITY;
    int next = 0;
    for (long now = start;
        now - improved < SETTLED_NANOS
            && now - start < MAX_NANOS
            && !Thread.currentThread().isInterrupted(); ) {
      long began = now;
      int count = 0;
      for (; now - began < ROUND_NANOS; now = System.nanoTime(), count++) {
        searches.unobserved(queries.get(next), options);
        next = (next + 1) % queries.size();
      }
      double each = (double) (now - began) / count;
      if (each < PROGRESS * best) {
        best = each;
        improved = now;
      }
    }
  }

  /** Searches from every core at once, so that no caller is the first to need its scratch. */
  private void fillPool(List<TokenVectors> queries, SearchOptions options) {
    int cores = Runtime.getRuntime().availableProcessors();
    long start = System.nanoTime();
    Runnable caller =
        () -> {
          for (int i = 0; i < LENGTHS.length && System.nanoTime() - start < SETTLED_NANOS; i++) {
            searches.unobserved(queries.get(i % queries.size()), options);
          }
        };
    try (ExecutorService threads = Executors.newFixedThreadPool(cores)) {
      for (int i = 0; i < cores; i++) {
        threads.execute(caller);
      }
    }
  }
}
