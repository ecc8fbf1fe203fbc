package dev.jgem.capacity.internal.plan;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.capacity.internal.Checks;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How fast this machine builds and searches a small generated index with a corpus's dimensions.
 *
 * @param buildSlowness this machine's time for a build on {@link #THREADS} threads, divided by the
 *     time that {@link CostModel} predicts
 * @param searchMillis for each storage mode, this machine's estimated time for a default search in
 *     the reference index of {@link CostModel#searchGrowth}
 */
public record Calibration(double buildSlowness, Map<Storage, Double> searchMillis) {
  /** The threads of the build, which is too small to keep more than two busy. */
  static final int THREADS = Math.min(2, Runtime.getRuntime().availableProcessors());

  private static final int DOCUMENT_TOKENS = 64;

  /** The length to which ColBERT models cut or fill every query. */
  private static final int PADDED_QUERY_TOKENS = 32;

  /** The build time of real text divided by that of generated text, on the reference machine. */
  private static final double TEXT_BUILD_FACTOR = 0.95;

  /** The same ratio for the time of a search. */
  private static final double TEXT_SEARCH_FACTOR = 2.65;

  /** The quickest of this many builds counts, because the first ones may wait for the compiler. */
  private static final int TIMED_BUILDS = 3;

  private static final long MEASURE_NANOS = 600_000_000;

  /** Measures for about 20 seconds, in a temporary folder under {@code parent}. */
  public static Calibration run(CorpusShape corpus, List<Storage> storages, Path parent)
      throws IOException, InterruptedException {
    Checks.notInterrupted();
    Path scratch = Files.createTempDirectory(parent, "jgem-calibration-");
    try (Closeable _ = () -> deleteTree(scratch)) {
      return measure(corpus, storages, scratch);
    } catch (IOException e) {
      // A build reports an interrupt as an IOException.
      if (Thread.interrupted() || e instanceof InterruptedIOException) {
        InterruptedException interrupted = new InterruptedException();
        interrupted.initCause(e);
        throw interrupted;
      }
      throw e;
    }
  }

  private static void deleteTree(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.toList().reversed()) {
        Files.delete(path);
      }
    }
  }

  private static Calibration measure(CorpusShape corpus, List<Storage> storages, Path scratch)
      throws IOException, InterruptedException {
    int dimensions = corpus.dimensions();
    int count = Math.clamp(1500L * 128 / dimensions, 300, 1500);
    GeneratedText text = new GeneratedText(dimensions);
    List<Document> documents =
        IntStream.range(0, count)
            .mapToObj(i -> new Document("d" + i, text.next(DOCUMENT_TOKENS)))
            .toList();
    int queryCount = Math.clamp(2000 / corpus.queryTokens(), 4, 100);
    List<TokenVectors> queries =
        IntStream.range(0, queryCount)
            .mapToObj(i -> text.next(queryLength(corpus.queryTokens(), i)))
            .toList();

    try (Index index = build(scratch, documents, storages.getFirst())) {
      index.warmUp(SearchOptions.defaults(), queries);
    }
    double buildSeconds = Double.POSITIVE_INFINITY;
    Map<Storage, Double> millis = new EnumMap<>(Storage.class);
    for (int round = 0; round < Math.max(TIMED_BUILDS, storages.size()); round++) {
      Storage storage = storages.get(round % storages.size());
      long start = System.nanoTime();
      try (Index index = build(scratch, documents, storage)) {
        buildSeconds = Math.min(buildSeconds, (System.nanoTime() - start) / 1e9);
        millis.merge(storage, TEXT_SEARCH_FACTOR * searchMillis(index, queries), Math::min);
      }
    }
    ShardSizes small =
        ShardSizes.of(
            new CorpusShape(count, DOCUMENT_TOKENS, dimensions, 4, 0, 1, GraphKind.FAST),
            Storage.F16,
            1);
    return new Calibration(
        TEXT_BUILD_FACTOR * buildSeconds / CostModel.buildSeconds(small.shape(), 1), millis);
  }

  /**
   * Returns the length of one query. A search's time rises in steps with the length, so lengths
   * vary around their mean as real ones do, up to {@link #PADDED_QUERY_TOKENS}.
   */
  private static int queryLength(int mean, int query) {
    int spread = Math.clamp(PADDED_QUERY_TOKENS - mean, 0, mean / 3);
    return mean - spread + query % (2 * spread + 1);
  }

  private static Index build(Path scratch, List<Document> documents, Storage storage)
      throws IOException {
    IndexOptions options = IndexOptions.builder().storage(storage).threads(THREADS).build();
    return Index.build(
        scratch.resolve("index"),
        documents.getFirst().vectors().dimensions(),
        options,
        documents.stream());
  }

  /**
   * Returns the median, over passes through the queries, of the mean latency. Unlike an overall
   * mean, it is not moved by JIT compilation or by a burst of work in another process.
   */
  private static double searchMillis(Index index, List<TokenVectors> queries)
      throws InterruptedException {
    List<Double> passes = new ArrayList<>();
    for (long start = System.nanoTime(), now = start;
        now - start < MEASURE_NANOS;
        now = System.nanoTime()) {
      queries.forEach(query -> index.search(query, SearchOptions.defaults()));
      passes.add((System.nanoTime() - now) / 1e6 / queries.size());
      Checks.notInterrupted();
    }
    Collections.sort(passes);
    return passes.get(passes.size() / 2);
  }
}
