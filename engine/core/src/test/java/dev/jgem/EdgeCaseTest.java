package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Searches unusual corpora and queries, each on an untrained index and on a trained one. */
class EdgeCaseTest {
  @TempDir Path folder;

  private void assertLikeOracle(Corpus corpus, TokenVectors query, Metric metric, int k)
      throws IOException {
    List<Hit> truth = corpus.rank(query, metric);
    double tolerance =
        1e-4
            * query.tokens()
            * (1 + (truth.isEmpty() ? 0 : Math.abs(truth.getFirst().score()) / query.tokens()));
    for (boolean forced : new boolean[] {false, true}) {
      IndexOptions.Builder build = IndexOptions.builder().metric(metric).storage(Storage.F32);
      try (Index index = corpus.build(folder, forced ? build.centroids(64).clusters(8) : build)) {
        assertThat(index.info().documents()).isEqualTo(corpus.documents.size());
        assertThat(Corpus.verify(index.searchExact(query, k).hits(), truth, k, tolerance))
            .isEqualTo(1);
        for (SearchOptions options : Corpus.strategies(k, Effort.ACCURATE)) {
          List<Hit> hits = index.search(query, options).hits();
          assertThat(Corpus.verify(hits, truth, k, tolerance))
              .as("%s, trained %s", options.strategy, forced)
              .isGreaterThanOrEqualTo(k >= truth.size() ? 1 : 0.8);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 70})
  void tinyCorpora(int documents) throws IOException {
    Corpus corpus = new Corpus(documents, 12, 16, documents);
    assertLikeOracle(corpus, corpus.text(5), Metric.COSINE, 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {70, 71, Integer.MAX_VALUE})
  void kAtOrAboveTheCorpusSize(int k) throws IOException {
    Corpus corpus = new Corpus(70, 12, 16, 5);
    assertLikeOracle(corpus, corpus.text(1), Metric.DOT, k);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 48, 96, 100, 768, 4096})
  void dimensions(int dimensions) throws IOException {
    Corpus corpus = new Corpus(dimensions > 100 ? 30 : 200, 10, dimensions, dimensions);
    for (Metric metric : dimensions > 100 ? List.of(Metric.COSINE) : List.of(Metric.values())) {
      assertLikeOracle(corpus, corpus.text(7), metric, 10);
    }
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void oneTokenDocuments(Metric metric) throws IOException {
    Corpus corpus = new Corpus(400, 1, 24, 6);
    assertThat(corpus.documents).allMatch(document -> document.vectors().tokens() == 1);
    assertLikeOracle(corpus, corpus.text(3), metric, 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 17, 33, 306, 1024})
  void longQueries(int tokens) throws IOException {
    Corpus corpus = new Corpus(200, 16, 24, 7);
    assertLikeOracle(corpus, corpus.text(tokens), Metric.COSINE, 10);
  }

  @Test
  void aDocumentAtTheTokenLimit() throws IOException {
    Corpus corpus = new Corpus(80, 10, 8, 8);
    corpus.documents.add(new Document("long", corpus.text(TokenVectors.MAX_DOCUMENT_TOKENS)));
    assertLikeOracle(corpus, corpus.text(4), Metric.COSINE, 10);
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void vectorsThatAreNotUnitLength(Metric metric) throws IOException {
    Random random = new Random(9);
    Corpus corpus = new Corpus(200, 10, 20, 9);
    corpus.map(vectors -> Corpus.affine(vectors, (float) Math.exp(random.nextGaussian()), 0));
    assertLikeOracle(corpus, Corpus.affine(corpus.text(6), 3, 0), metric, 10);
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void paddingNeverWinsWhereAllTrueSimilaritiesAreNegative(Metric metric) throws IOException {
    Corpus corpus = new Corpus(100, 8, 12, 10).map(v -> padded(Corpus.affine(v, 0.2f, 1)));
    TokenVectors query = padded(Corpus.affine(corpus.text(4), 0.2f, -1));
    assertThat(corpus.rank(query, metric)).allMatch(hit -> hit.score() < -3);
    assertLikeOracle(corpus, query, metric, 10);
  }

  /** With zero rows on the left, in the middle and on the right, one of them of negative zeros. */
  private static TokenVectors padded(TokenVectors vectors) {
    float[][] rows = vectors.toArray();
    float[][] padded = new float[2 * rows.length + 1][vectors.dimensions()];
    for (int row = 0; row < rows.length; row++) {
      padded[2 * row + 1] = rows[row];
    }
    padded[0][0] = -0f;
    return TokenVectors.of(padded);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 12})
  void identicalDocumentsTieInTheOrderAdded(int distinctTokens) throws IOException {
    Corpus corpus = new Corpus(2000, 2, 16, 11);
    float[][] tokens = corpus.text(distinctTokens).toArray();
    TokenVectors same =
        TokenVectors.of(
            IntStream.range(0, 12)
                .mapToObj(i -> tokens[i % tokens.length])
                .toArray(float[][]::new));
    corpus.map(vectors -> same);
    TokenVectors query = corpus.text(5);
    try (Index index = corpus.build(folder, IndexOptions.builder())) {
      assertThat(index.info().trained()).isTrue();
      assertThat(index.searchExact(query, 3).hits())
          .extracting(Hit::id)
          .containsExactly("d0", "d1", "d2");
      for (SearchOptions options : Corpus.strategies(10, Effort.BALANCED)) {
        List<Hit> hits = index.search(query, options).hits();
        assertThat(Corpus.verify(hits, corpus.rank(query, Metric.COSINE), 10, 0.003)).isEqualTo(1);
        assertThat(hits).extracting(hit -> Integer.parseInt(hit.id().substring(1))).isSorted();
        assertThat(index.search(query, options).hits()).isEqualTo(hits);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(floats = {1e-18f, 1e14f})
  void extremeScalesStayFinite(float gain) throws IOException {
    for (Metric metric : Metric.values()) {
      Corpus corpus = new Corpus(100, 8, 12, 12).map(v -> Corpus.affine(v, gain, 0));
      assertLikeOracle(corpus, Corpus.affine(corpus.text(4), gain, 0), metric, 10);
    }
  }

  @Test
  void idsComeBackAsGiven() throws IOException {
    List<String> ids =
        List.of(" a b ", "\"q\"\n\t\0", "文書😀", "x".repeat(Document.MAX_ID_BYTES), "007");
    TokenVectors one = TokenVectors.of(new float[] {1});
    Stream<Document> documents = ids.stream().map(id -> new Document(id, one));
    try (Index index = Index.build(folder, 1, IndexOptions.defaults(), documents)) {
      assertThat(index.search(one, 10).hits()).extracting(Hit::id).isEqualTo(ids);
    }
  }
}
