package dev.jgem.cli.plan;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import java.io.IOException;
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
 * @param buildSlowness its time for a build on {@link #THREADS}, over that of {@link CostModel}
 * @param searchMillis for each storage, a default search in the index that {@link CostModel} starts
 *     from
 */
public record Calibration(double buildSlowness, Map<Storage, Double> searchMillis) {
  /** A build this small could not keep more of them busy. */
  static final int THREADS = Math.min(2, Runtime.getRuntime().availableProcessors());

  private static final int DOCUMENT_TOKENS = 64;

  /** Real text against the generated kind, as measured where the model was fitted. */
  private static final double TEXT_BUILD_FACTOR = 0.44;

  private static final double TEXT_SEARCH_FACTOR = 2.3;

  private static final long COMPILE_NANOS = 3_000_000_000L;
  private static final long MEASURE_NANOS = 1_500_000_000L;

  /** Takes some seconds for each storage, and writes only in {@code scratch}. */
  public static Calibration run(Corpus corpus, List<Storage> storages, Path scratch)
      throws IOException {
    int dimensions = corpus.dimensions();
    int count = Math.clamp(1500L * 128 / dimensions, 300, 1500);
    GeneratedText text = new GeneratedText(dimensions);
    List<Document> documents =
        IntStream.range(0, count)
            .mapToObj(i -> new Document("d" + i, text.next(DOCUMENT_TOKENS)))
            .toList();
    int asked = Math.clamp(2000 / corpus.queryTokens(), 4, 100);
    List<TokenVectors> queries =
        Stream.generate(() -> text.next(corpus.queryTokens())).limit(asked).toList();

    try (Index index = build(scratch, documents, storages.getFirst())) {
      searchMillis(index, queries, COMPILE_NANOS);
    }
    double buildSeconds = Double.POSITIVE_INFINITY;
    Map<Storage, Double> millis = new EnumMap<>(Storage.class);
    for (Storage storage : storages) {
      long start = System.nanoTime();
      try (Index index = build(scratch, documents, storage)) {
        buildSeconds = Math.min(buildSeconds, (System.nanoTime() - start) / 1e9);
        millis.put(storage, TEXT_SEARCH_FACTOR * searchMillis(index, queries, MEASURE_NANOS));
      }
    }
    Sizes small = Sizes.of(new Corpus(count, DOCUMENT_TOKENS, dimensions, 4, 0, 1), Storage.F16, 1);
    return new Calibration(
        TEXT_BUILD_FACTOR * buildSeconds / CostModel.buildSeconds(small.shape(), 1), millis);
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

  /** The median of the passes' means, which neither the compiler nor a neighbour's burst moves. */
  private static double searchMillis(Index index, List<TokenVectors> queries, long nanos) {
    List<Double> passes = new ArrayList<>();
    for (long start = System.nanoTime(), now = start;
        now - start < nanos;
        now = System.nanoTime()) {
      queries.forEach(query -> index.search(query, SearchOptions.defaults()));
      passes.add((System.nanoTime() - now) / 1e6 / queries.size());
    }
    Collections.sort(passes);
    return passes.get(passes.size() / 2);
  }
}
