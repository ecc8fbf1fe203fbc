package dev.jgem;

import static dev.jgem.internal.memory.VectorRows.MAX_MAGNITUDE;

import dev.jgem.internal.concurrent.OtherThreadsLoad;
import dev.jgem.internal.concurrent.WarmUpProgress;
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
  private static final long MAX_POOL_NANOS = 2_000_000_000;

  /** The share of the difference between two random tokens that is added to a query's token. */
  private static final float NOISE = 0.3f;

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
   * Loads the mapped files that searches read. The full vectors are loaded only if the index fits
   * in memory. They are loaded first, so that the operating system evicts them before the other
   * files.
   */
  private void pageIn(List<IndexCommit> shards) {
    if (engine.fitsMemory(shards)) {
      shards.forEach(shard -> load(shard, FileKind.VECTORS::equals));
    }
    shards.forEach(
        shard -> load(shard, kind -> kind != FileKind.VECTORS && kind != FileKind.PAIRS));
  }

  private static void load(IndexCommit shard, Predicate<FileKind> wanted) {
    try {
      for (FileKind kind : shard.shape().files()) {
        if (wanted.test(kind)
            && shard.payloads().of(kind).isMapped()
            && !Thread.currentThread().isInterrupted()) {
          shard.payloads().of(kind).load();
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Makes queries from runs of the index's own tokens. They get noise with the corpus's own spread,
   * so that the queries match documents as loosely as real queries do.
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
      float[] others = new float[2 * dimensions];
      for (int start = 0; start < rows.length; start += dimensions) {
        index.vectors().read(random.nextLong(tokens), 1, others, 0);
        index.vectors().read(random.nextLong(tokens), 1, others, 1);
        for (int d = 0; d < dimensions; d++) {
          float noisy = rows[start + d] + NOISE * (others[d] - others[dimensions + d]);
          rows[start + d] = Math.clamp(noisy, -MAX_MAGNITUDE, MAX_MAGNITUDE);
        }
      }
      queries.add(TokenVectors.ofFlat(rows, dimensions));
    }
    return queries;
  }

  /** Searches in timed rounds, until {@link WarmUpProgress} finds that more would gain little. */
  private void searchUntilSettled(List<TokenVectors> queries, SearchOptions options) {
    WarmUpProgress progress = new WarmUpProgress();
    OtherThreadsLoad others = new OtherThreadsLoad();
    int next = 0;
    while (!progress.isFinished() && !Thread.currentThread().isInterrupted()) {
      long began = System.nanoTime();
      int count = 0;
      do {
        searches.unobserved(queries.get(next), options);
        next = (next + 1) % queries.size();
        count++;
      } while (System.nanoTime() - began < ROUND_NANOS);
      progress.addRound(System.nanoTime() - began, count, others.measure());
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
              i < QUERY_LENGTHS.length && System.nanoTime() - start < MAX_POOL_NANOS;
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
