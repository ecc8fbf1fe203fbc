package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.index.OpenIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Compares trained indexes with brute force, on corpora so large that every stage prunes. */
class RecallTest {
  private static final int QUERIES = 15;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "COSINE, F16, 1, 0, 0.003",
    "COSINE, F16, 1, 0.4, 0.003", // a narrow cone
    "DOT, F32, 1000, 0, 20",
    "DOT, F16, 0.01, 0, 1e-6",
    "L2, F32, 1, 50, 0.001", // far from the origin
    "L2, F16, 100, 0, 0.4",
    "COSINE, I8, 1, 0, 0.02",
    "COSINE, I8, 1, 0.4, 0.003", // a narrow cone
    "DOT, I8, 1000, 0, 3e4",
    "L2, I8, 100, 0, 3"
  })
  void everyStrategyFindsTheTrueBest(
      Metric metric, Storage storage, float gain, float shift, double tolerance)
      throws IOException {
    Corpus corpus = new Corpus(3000, 20, 32, 1).map(v -> Corpus.affine(v, gain, shift));
    List<TokenVectors> queries =
        IntStream.range(0, QUERIES)
            .mapToObj(i -> Corpus.affine(corpus.text(4 + 2 * (i % 8)), gain, shift))
            .toList();
    List<List<Hit>> truth = queries.stream().map(q -> corpus.rank(q, metric)).toList();
    try (Index index =
        corpus.build(folder, IndexOptions.builder().metric(metric).storage(storage))) {
      assertThat(index.info().trained()).isTrue();
      for (SearchOptions options : Corpus.strategies(10, Effort.BALANCED)) {
        for (int threads = 1; threads <= 2; threads++) {
          double recall = 0;
          int reranked = 0;
          for (int i = 0; i < QUERIES; i++) {
            SearchResult result =
                index.search(queries.get(i), options.toBuilder().threads(threads).build());
            recall += Corpus.verify(result.hits(), truth.get(i), 10, tolerance) / QUERIES;
            reranked += result.stats().reranked();
          }
          assertThat(recall).as("recall of %s", options.strategy).isGreaterThan(0.94);
          assertThat(reranked / QUERIES).as("work of %s", options.strategy).isLessThan(400);
        }
      }
      List<Hit> exact = index.searchExact(queries.getFirst(), 50).hits();
      assertThat(Corpus.verify(exact, truth.getFirst(), 50, tolerance)).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void compactStorageScoresCloseToTheOriginals(Metric metric) throws IOException {
    Corpus corpus = new Corpus(1500, 20, 30, 2);
    IndexOptions.Builder options = IndexOptions.builder().metric(metric).storage(Storage.COMPACT);
    try (Index index = corpus.build(folder, options)) {
      assertThat(folder).isDirectoryNotContaining("glob:**vectors-*");
      double recall = 0;
      for (int i = 0; i < QUERIES; i++) {
        TokenVectors query = corpus.text(8);
        List<Hit> stored = index.searchExact(query, 1500).hits();
        Corpus.verify(stored.subList(0, 10), corpus.rank(query, metric), 10, 0.5);
        recall += Corpus.verify(index.search(query, 10).hits(), stored, 10, 1e-6) / QUERIES;
      }
      assertThat(recall).isGreaterThan(0.94);
    }
  }

  @Test
  void aMassOfCopiesDoesNotHideTheBestDocumentsBehindIt() throws IOException {
    Corpus corpus = new Corpus(600, 8, 16, 5);
    TokenVectors query = corpus.text(16);
    TokenVectors half = TokenVectors.of(Arrays.copyOf(query.toArray(), 8));
    for (int i = 0; i < 7000; i++) {
      corpus.documents.add(new Document("copy" + i, half));
    }
    corpus.documents.add(new Document("best", query));
    try (Index index = corpus.build(folder, IndexOptions.builder().degree(4).efConstruction(4))) {
      List<Hit> hits = index.search(query, 10).hits();
      assertThat(hits.getFirst().id()).isEqualTo("best");
      index.search(query, 1000);
      assertThat(index.search(query, 10).hits()).isEqualTo(hits);
    }
  }

  @Test
  void codesWorkPast65536Centroids() throws IOException {
    Corpus corpus = new Corpus(1500, 64, 8, 3);
    try (Index index =
        corpus.build(folder, IndexOptions.builder().centroids(70_000).clusters(256))) {
      assertThat(index.info().centroids()).isEqualTo(70_000);
      TokenVectors query = corpus.text(20);
      List<Hit> truth = corpus.rank(query, Metric.COSINE);
      for (SearchOptions options : Corpus.strategies(10, Effort.ACCURATE)) {
        List<Hit> hits = index.search(query, options).hits();
        assertThat(Corpus.verify(hits, truth, 10, 0.005)).isGreaterThanOrEqualTo(0.9);
      }
    }
  }

  @Test
  void membersTooManyToScanAreLinkedByWalks() throws IOException {
    // With an efConstruction of 4, the build scans 1,600 members and each search offers 4 links.
    IndexOptions.Builder build =
        IndexOptions.builder().centroids(256).clusters(1).efConstruction(4);
    new Corpus(2500, 8, 16, 6).build(folder, build).close();
    try (OpenIndex index = OpenIndex.open(folder)) {
      assertThat(
              IntStream.range(0, 2500)
                  .map(index.snapshot().graphParts().links()::degree)
                  .min()
                  .orElseThrow())
          .isGreaterThanOrEqualTo(4);
    }
  }

  @Test
  void thePapersKnobsOverrideThePresets() throws IOException {
    Corpus corpus = new Corpus(1500, 20, 16, 4);
    IndexOptions.Builder build =
        IndexOptions.builder().centroids(512).clusters(32).degree(2).efConstruction(3);
    try (Index index = corpus.build(folder, build.clustersPerDocument(10))) {
      assertThat(index.info().centroids()).isEqualTo(512);
      assertThat(index.info().clusters()).isEqualTo(32);
      TokenVectors query = corpus.text(2);
      for (SearchOptions options : Corpus.strategies(10, Effort.FAST)) {
        SearchOptions fixed = options.toBuilder().rerank(77).build();
        assertThat(index.search(query, fixed).stats().reranked()).isEqualTo(77);
      }
      SearchOptions.Builder gem = SearchOptions.builder().strategy(Strategy.GEM).ef(1500);
      int narrow = index.search(query, gem.clustersPerToken(1).build()).stats().candidates();
      int whole = index.search(query, gem.clustersPerToken(32).build()).stats().candidates();
      assertThat(narrow).isLessThan(1400);
      assertThat(whole).as("the walk reaches every document").isBetween(1500, 1500 + 32);
    }
  }
}
