package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.kernel.KernelHandover;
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

/**
 * Implements {@link Index#warmUp}. It loads the index's files into memory, and then searches until
 * the JIT compiler has stopped making searches faster.
 */
record IndexWarmer(OpenIndex engine, SearchRunner searches) {
  /** Token counts that cover short queries, both kernel widths, and queries of several blocks. */
  private static final int[] QUERY_LENGTHS = {32, 12, 20, 4, 16, 27, 9, 32, 18, 45, 14, 7};

  private static final int SYNTHETIC_QUERIES = 20 * QUERY_LENGTHS.length;
  private static final int SPAN_TOKENS = 4;
  private static final long ROUND_NANOS = 100_000_000;
  private static final long SETTLED_NANOS = 2_000_000_000;
  private static final long MAX_NANOS = 30_000_000_000L;

  /** A round counts as progress if its time per search is below this share of the best so far. */
  private static final double PROGRESS_RATIO = 0.9;

  void run(SearchOptions options, List<TokenVectors> given) {
    long start = System.nanoTime();
    List<TokenVectors> queries = new ArrayList<>(given);
    queries.forEach(searches::validate);
    KernelHandover.skip();
    ReaderView view = engine.enter();
    try {
      pageIn(view.commits());
      for (IndexCommit shard : view.commits()) {
        if (queries.isEmpty() && shard.shape().tokens() > 0) {
          queries.addAll(syntheticQueries(shard.snapshot()));
        }
      }
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(ExceptionMapper.damagedData(engine.folder(), e));
    } finally {
      engine.leave(view);
    }
    if (!queries.isEmpty()) {
      // A timeout would keep the later stages from running while the code is still slow.
      SearchOptions relaxed =
          options.hasTimeout()
              ? options.toBuilder().timeout(Duration.ofSeconds(1)).build()
              : options;
      searchUntilSettled(queries, relaxed);
      fillSearcherPool(queries, options);
    }
    EngineEvents.LOG.log(
        System.Logger.Level.DEBUG,
        () ->
            "warmed " + engine.folder() + " up in " + Duration.ofNanos(System.nanoTime() - start));
  }

  /**
   * Loads the mapped files. The full vectors are loaded only if the index fits in memory. They are
   * loaded first, so that the operating system evicts them before the other files.
   */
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

  /**
   * Makes queries from runs of the index's own tokens. Each value is scaled at random, so that the
   * queries match documents as loosely as real queries do.
   */
  private static List<TokenVectors> syntheticQueries(IndexSnapshot index) {
    SplittableRandom random = new SplittableRandom(0);
    int dimensions = index.shape().dimensions();
    long tokens = index.shape().tokens();
    List<TokenVectors> queries = new ArrayList<>();
    for (int i = 0; i < SYNTHETIC_QUERIES; i++) {
      float[] rows = new float[QUERY_LENGTHS[i % QUERY_LENGTHS.length] * dimensions];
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

  /** Searches in timed rounds until the rounds stop getting faster, or the time limit passes. */
  private void searchUntilSettled(List<TokenVectors> queries, SearchOptions options) {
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
      double nanosPerSearch = (double) (now - began) / count;
      if (nanosPerSearch < PROGRESS_RATIO * best) {
        best = nanosPerSearch;
        improved = now;
      }
    }
  }

  /**
   * Searches on every core at once. This fills the pool of searchers, so that no real caller has to
   * wait for scratch memory to be allocated.
   */
  private void fillSearcherPool(List<TokenVectors> queries, SearchOptions options) {
    int cores = Runtime.getRuntime().availableProcessors();
    long start = System.nanoTime();
    Runnable caller =
        () -> {
          for (int i = 0;
              i < QUERY_LENGTHS.length && System.nanoTime() - start < SETTLED_NANOS;
              i++) {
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
