package dev.jgem;

import static java.util.function.Predicate.not;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.index.OpenIndex;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks that each effort reaches its recall on hard queries and on documents that differ from the
 * corpus, and that a search's work stays bounded.
 */
class EffortAimsTest {
  private static final Map<Effort, Double> AIMS =
      Map.of(Effort.FAST, 0.90, Effort.BALANCED, 0.95, Effort.ACCURATE, 0.99);
  private static final int DOCUMENTS = 8000;
  private static final int QUERIES = 60;

  private final Vocabulary vocabulary = new Vocabulary(1);

  @TempDir Path folder;

  private Index build(Metric metric, List<Document> documents) throws IOException {
    IndexOptions options =
        IndexOptions.builder()
            .metric(metric)
            .degree(2)
            .efConstruction(1)
            .clustersPerDocument(1)
            .writeOptions(WriteOptions.builder().background(false).build())
            .build();
    return Index.build(folder, Vocabulary.DIMENSIONS, options, documents.stream());
  }

  private static void assertAims(Index index, String name, Supplier<TokenVectors> style) {
    assertAims(index, name, style, List.of(Strategy.AUTO));
  }

  /** The graph is the poorest that the options allow, and must not cost {@code GEM} its recall. */
  private static void assertAimsWithGemToo(Index index, String name, Supplier<TokenVectors> style) {
    assertAims(index, name, style, List.of(Strategy.AUTO, Strategy.GEM));
  }

  /** Uses exact search as the oracle. Other tests compare exact search with brute force. */
  private static void assertAims(
      Index index, String name, Supplier<TokenVectors> style, List<Strategy> strategies) {
    List<TokenVectors> queries = Stream.generate(style).limit(QUERIES).toList();
    List<Float> bars =
        queries.stream()
            .map(query -> index.searchExact(query, 10).hits().getLast().score())
            .toList();
    for (Strategy strategy : strategies) {
      AIMS.forEach(
          (effort, aim) -> {
            SearchOptions options =
                SearchOptions.builder().strategy(strategy).effort(effort).build();
            long found = 0;
            for (int i = 0; i < QUERIES; i++) {
              float bar = bars.get(i);
              List<Hit> hits = index.search(queries.get(i), options).hits();
              assertThat(hits).extracting(Hit::id).hasSize(10).doesNotHaveDuplicates();
              found += hits.stream().filter(hit -> hit.score() >= bar).count();
            }
            assertThat(found / (10.0 * QUERIES))
                .as("%s queries by %s at %s", name, strategy, effort)
                .isGreaterThanOrEqualTo(aim);
          });
    }
  }

  @Test
  void everyStyleOfQueryReachesTheAimsAndEasyOnesStayCheap() throws IOException {
    try (Index index = build(Metric.COSINE, vocabulary.documents("d", DOCUMENTS))) {
      assertAimsWithGemToo(index, "ordinary", () -> vocabulary.text(12));
      assertAimsWithGemToo(index, "rare", vocabulary::rareWord);
      assertAimsWithGemToo(index, "masked", vocabulary::withMasks);
      assertAimsWithGemToo(index, "off-topic", vocabulary::offTopic);

      assertAims(index, "ten subjects", () -> joined(10));
      assertAims(index, "long", () -> vocabulary.text(100));
      // A few ordinary queries are hard too. On so small an index those end in an exact scan.
      long cheap =
          Stream.generate(() -> vocabulary.text(12))
              .limit(QUERIES)
              .filter(query -> index.search(query, 10).stats().reranked() < DOCUMENTS / 50)
              .count();
      assertThat(cheap).isGreaterThanOrEqualTo(QUERIES * 9 / 10);
    }
  }

  private TokenVectors joined(int texts) {
    return TokenVectors.of(
        Stream.generate(() -> vocabulary.text(16))
            .limit(texts)
            .flatMap(text -> Stream.of(text.toArray()))
            .toArray(float[][]::new));
  }

  @Test
  void noiseReachesTheAims() throws IOException {
    try (Index index =
        build(Metric.COSINE, Vocabulary.documents("d", 5000, () -> vocabulary.noise(40)))) {
      assertAims(index, "short", () -> vocabulary.noise(4));
      assertAims(index, "usual", () -> vocabulary.noise(32));
    }
  }

  /** Returns documents of which every eighth has one token that is {@code gain} times too long. */
  private List<Document> withLongTokens(int count, float gain) {
    List<Document> documents = new ArrayList<>(vocabulary.documents("d", count));
    for (int i = 0; i < count; i += 8) {
      float[][] rows = documents.get(i).vectors().toArray();
      rows[0] = Corpus.affine(vocabulary.noise(1), gain, 0).toArray()[0];
      documents.set(i, new Document("d" + i, TokenVectors.of(rows)));
    }
    return documents;
  }

  @Test
  void aFewVeryLongTokensAreFoundUnderTheDotProduct() throws IOException {
    try (Index index = build(Metric.DOT, withLongTokens(DOCUMENTS, 10))) {
      long missed = 0;
      for (int i = 0; i < QUERIES; i++) {
        TokenVectors query = vocabulary.text(12);
        List<Hit> found = index.search(query, 10).hits();
        missed += index.searchExact(query, 10).hits().stream().filter(not(found::contains)).count();
      }
      assertThat(missed).isLessThan(QUERIES / 10);
    }
  }

  /** The long tokens get long codewords, which must not blur the residuals of all the others. */
  @Test
  void aFewVeryLongTokensLeaveTheRescoringSharp() throws IOException {
    try (Index index = build(Metric.L2, withLongTokens(DOCUMENTS / 4, 150))) {
      SearchOptions options = SearchOptions.builder().ef(400).build();
      IntStream reranked =
          Stream.generate(() -> vocabulary.text(12))
              .limit(QUERIES)
              .mapToInt(query -> index.search(query, options).stats().reranked());
      assertThat(reranked.average().orElseThrow()).isLessThan(40);
    }
  }

  /** In tight clusters, a token has too many equally good centroids for a few to suffice. */
  @ParameterizedTest
  @CsvSource({"60, 0.5", "150, 0.8"})
  void tightClustersReachTheAims(int clusters, float spread) throws IOException {
    Random random = new Random(clusters);
    float[][] centres = vocabulary.noise(clusters).toArray();
    IntFunction<TokenVectors> tokens =
        count -> {
          float[][] rows = vocabulary.noise(count).toArray();
          for (float[] row : rows) {
            float[] centre = centres[random.nextInt(clusters)];
            for (int d = 0; d < row.length; d++) {
              row[d] = centre[d] + spread * row[d];
            }
          }
          return TokenVectors.of(rows);
        };
    try (Index index =
        build(Metric.COSINE, Vocabulary.documents("d", 2 * DOCUMENTS, () -> tokens.apply(20)))) {
      assertAimsWithGemToo(index, "clustered", () -> tokens.apply(12));
    }
  }

  /**
   * With low-rank noise, most documents match each token fairly well, so the posting lists say
   * little about which documents are best.
   */
  @Test
  void noiseInAFewDirectionsReachesTheAims() throws IOException {
    IntFunction<TokenVectors> tokens =
        count -> {
          float[][] rows = vocabulary.noise(count).toArray();
          for (float[] row : rows) {
            for (int d = 0; d < row.length; d++) {
              row[d] *= (float) Math.pow(d + 1, -0.8);
            }
          }
          return TokenVectors.of(rows);
        };
    try (Index index =
        build(Metric.COSINE, Vocabulary.documents("d", 3 * DOCUMENTS, () -> tokens.apply(20)))) {
      assertAims(index, "low-rank", () -> tokens.apply(8));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "COSINE, true, 1, 0",
    "COSINE, false, 1, 0.15",
    "DOT, false, 1.3, 0",
    "DOT, false, 1, 0.15",
    "L2, false, 5, 0"
  })
  void unlikeDocumentsReachTheAimsWithAndWithoutMaintenance(
      Metric metric, boolean rotates, float gain, float shift) throws IOException {
    UnaryOperator<TokenVectors> change =
        vectors -> Corpus.affine(rotates ? Vocabulary.rotated(vectors) : vectors, gain, shift);
    try (Index index = build(metric, vocabulary.documents("d", DOCUMENTS / 2))) {
      for (int count : new int[] {40, 600}) {
        index.add(
            Vocabulary.documents(
                "of" + count + "-", count, () -> change.apply(vocabulary.text(30))));
        assertAims(index, "ordinary", () -> vocabulary.text(12));
        assertAims(index, "unlike", () -> change.apply(vocabulary.text(12)));
      }
      assertThat(index.info().recentErrorRatio()).isGreaterThan(1.3);
      index.maintain();
      assertAims(index, "maintained ordinary", () -> vocabulary.text(12));
      assertAims(index, "maintained unlike", () -> change.apply(vocabulary.text(12)));
    }
  }

  @ParameterizedTest
  @CsvSource({"COSINE, 0.08", "L2, 0.08"})
  void aFewDocumentsThatAreShiftedTooLittleToBeOutliersReachTheAims(Metric metric, float shift)
      throws IOException {
    Supplier<TokenVectors> shifted = () -> Corpus.affine(vocabulary.text(30), 1, shift);
    try (Index index = build(metric, vocabulary.documents("d", DOCUMENTS / 2))) {
      index.add(Vocabulary.documents("shifted", 15, shifted));
      assertAimsWithGemToo(index, "shifted", () -> Corpus.affine(vocabulary.text(12), 1, shift));
      index.delete("d0");
      index.compact();
      assertAims(index, "compacted", () -> Corpus.affine(vocabulary.text(12), 1, shift));
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void manyDriftedDocumentsCauseARetraining() throws IOException {
    try (Index index = build(Metric.COSINE, vocabulary.documents("d", DOCUMENTS))) {
      index.add(
          Vocabulary.documents("shifted", 1200, () -> Corpus.affine(vocabulary.text(8), 1, 0.08f)));
      assertThat(drifted()).isGreaterThan(1000);
      index.maintain();
      assertThat(drifted()).isZero();
    }
  }

  private long drifted() throws IOException {
    try (OpenIndex open = OpenIndex.open(folder)) {
      return open.snapshot().shape().counts().drifted();
    }
  }

  @Test
  void aLongQueryOnASmallIndexDoesLessThanTwoExactScans() throws IOException {
    try (Index index = build(Metric.COSINE, vocabulary.documents("d", 1100))) {
      assertThat(index.info().trained()).isTrue();
      for (SearchOptions options : Corpus.strategies(10, Effort.BALANCED)) {
        for (TokenVectors query : List.of(vocabulary.text(1024), vocabulary.noise(1024))) {
          SearchStats stats = index.search(query, options).stats();
          assertThat(stats.candidates()).isLessThan(2 * 1100);
          assertThat(stats.rescored()).isLessThan(1100 / 2);
          assertThat(stats.reranked()).isLessThanOrEqualTo(1100);
        }
      }
    }
  }
}
