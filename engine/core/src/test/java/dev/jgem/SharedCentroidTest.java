package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Checks that a query's masks find a rare token that shares the centroid of another rare word. That
 * centroid scores low for the masks, and the token is too near to it to be an outlier.
 */
class SharedCentroidTest {
  private static final int DIMENSIONS = 128;
  private static final int DOCUMENTS = 12_000;
  private static final int COMMON_WORDS = 100;
  private static final int RARE_WORDS = 20;
  private static final int RARE_WORD_USES = 15;

  private final Random random = new Random(1);
  private final float[][] words =
      IntStream.range(0, COMMON_WORDS + RARE_WORDS).mapToObj(i -> noise()).toArray(float[][]::new);

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"COSINE", "L2"})
  void masksFindTheRareTokensThatTheyMatchBest(Metric metric) throws IOException {
    IndexOptions options =
        IndexOptions.builder()
            .metric(metric)
            .centroids(512)
            .degree(2)
            .efConstruction(1)
            .clustersPerDocument(1)
            .writeOptions(WriteOptions.builder().background(false).build())
            .build();
    try (Index index =
        Index.build(
            folder, DIMENSIONS, options, IntStream.range(0, DOCUMENTS).mapToObj(this::document))) {
      float[] rareWord = words[COMMON_WORDS];
      float[] direction = noise();
      // These come after the training, which therefore cannot give them a centroid of their own.
      List<Document> hidden =
          IntStream.range(0, 10)
              .mapToObj(i -> new Document("hidden" + i, text(mix(rareWord, 0.6, direction))))
              .toList();
      index.add(hidden);
      assertThat(index.info().outlierTokens()).isZero();

      float[] mask = mix(direction, 0.05, rareWord);
      float[][] query = new float[32][];
      for (int token = 0; token < query.length; token++) {
        query[token] = token < 8 ? commonWord() : mix(mask, 0.2, noise());
      }
      SearchResult result = index.search(TokenVectors.of(query), 10);
      assertThat(result.hits())
          .extracting(Hit::id)
          .containsExactlyInAnyOrderElementsOf(hidden.stream().map(Document::id).toList());
      assertThat(result.stats().reranked()).as("no exact scan").isLessThan(DOCUMENTS / 4);

      // Most of the list is now deleted, and its samples must still lead to the rest.
      for (Document document : hidden.subList(1, hidden.size())) {
        index.delete(document.id());
      }
      SearchResult last = index.search(TokenVectors.of(query), 1);
      assertThat(last.hits()).extracting(Hit::id).containsExactly("hidden0");
      assertThat(last.stats().reranked()).as("no exact scan").isLessThan(DOCUMENTS / 4);
    }
  }

  private Document document(int number) {
    boolean hasRareWord = number < RARE_WORDS * RARE_WORD_USES;
    float[] rareWord = words[COMMON_WORDS + number % RARE_WORDS];
    return new Document(
        "d" + number, text(hasRareWord ? mix(rareWord, 0.3, noise()) : commonWord()));
  }

  /** Returns one given token among common words. */
  private TokenVectors text(float[] given) {
    return TokenVectors.of(
        IntStream.range(0, 12)
            .mapToObj(i -> i == 5 ? given : commonWord())
            .toArray(float[][]::new));
  }

  private float[] commonWord() {
    return mix(words[random.nextInt(COMMON_WORDS)], 0.6, noise());
  }

  /** Returns about a unit vector, if the two given ones are unit vectors at a right angle. */
  private static float[] mix(float[] main, double weight, float[] other) {
    float[] sum = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      sum[d] = (float) ((main[d] + weight * other[d]) / Math.hypot(1, weight));
    }
    return sum;
  }

  private float[] noise() {
    float[] row = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      row[d] = (float) (random.nextGaussian() / Math.sqrt(DIMENSIONS));
    }
    return row;
  }
}
