package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;

/**
 * A seeded test corpus whose documents are noisy words drawn from topics. It also ranks them by
 * brute force in doubles, as an oracle for searches.
 */
public final class Corpus {
  private static final int WORDS_PER_TOPIC = 40;

  public final List<Document> documents = new ArrayList<>();
  public final int dimensions;
  private final Random random;
  private final float[][] words;

  public Corpus(int count, int maxTokens, int dimensions, long seed) {
    this.dimensions = dimensions;
    random = new Random(seed);
    int topics = 1 + count / 40;
    words = new float[topics * WORDS_PER_TOPIC][];
    for (int topic = 0; topic < topics; topic++) {
      float[] centre = near(new float[dimensions], 0.6);
      for (int i = 0; i < WORDS_PER_TOPIC; i++) {
        words[topic * WORDS_PER_TOPIC + i] = near(centre, 1);
      }
    }
    for (int i = 0; i < count; i++) {
      documents.add(
          new Document(
              "d" + i, text(1 + maxTokens / 2 + random.nextInt(Math.ceilDiv(maxTokens, 2)))));
    }
  }

  /** Returns a text in which about three quarters of the words come from one random topic. */
  public TokenVectors text(int tokens) {
    int first = random.nextInt(words.length / WORDS_PER_TOPIC) * WORDS_PER_TOPIC;
    float[][] rows = new float[tokens][];
    for (int i = 0; i < tokens; i++) {
      boolean stray = random.nextInt(4) == 0;
      int word = stray ? random.nextInt(words.length) : first + random.nextInt(WORDS_PER_TOPIC);
      rows[i] = near(words[word], 0.4);
    }
    return TokenVectors.of(rows);
  }

  private float[] near(float[] centre, double noise) {
    float[] row = new float[dimensions];
    for (int d = 0; d < dimensions; d++) {
      row[d] = (float) (centre[d] + noise * random.nextGaussian() / Math.sqrt(dimensions));
    }
    return row;
  }

  /** Changes every document's vectors. */
  public Corpus map(UnaryOperator<TokenVectors> change) {
    documents.replaceAll(d -> new Document(d.id(), change.apply(d.vectors())));
    return this;
  }

  /** Multiplies every value by {@code gain}, and adds {@code shift}. */
  public static TokenVectors affine(TokenVectors vectors, float gain, float shift) {
    float[][] rows = vectors.toArray();
    for (float[] row : rows) {
      for (int d = 0; d < row.length; d++) {
        row[d] = row[d] * gain + shift;
      }
    }
    return TokenVectors.of(rows);
  }

  /** Builds an index, which must pass its own check. */
  public Index build(Path folder, IndexOptions.Builder options) throws IOException {
    Index index = Index.build(folder, dimensions, options.build(), documents.stream());
    assertThat(Index.check(folder)).isEmpty();
    return index;
  }

  /** Ranks every document by brute force, best first. */
  public List<Hit> rank(TokenVectors query, Metric metric) {
    return documents.stream()
        .map(d -> new Hit(d.id(), (float) maxSim(query, d.vectors(), metric)))
        .sorted(Comparator.comparingDouble(Hit::score).reversed())
        .toList();
  }

  public static double maxSim(TokenVectors query, TokenVectors document, Metric metric) {
    List<float[]> tokens = withoutPadding(document);
    return withoutPadding(query).stream()
        .mapToDouble(
            q -> tokens.stream().mapToDouble(p -> similarity(q, p, metric)).max().orElseThrow())
        .sum();
  }

  private static List<float[]> withoutPadding(TokenVectors vectors) {
    return Arrays.stream(vectors.toArray()).filter(row -> dot(row, row) > 0).toList();
  }

  private static double similarity(float[] a, float[] b, Metric metric) {
    return switch (metric) {
      case DOT -> dot(a, b);
      case COSINE -> dot(a, b) / Math.sqrt(dot(a, a)) / Math.sqrt(dot(b, b));
      case L2 -> -Math.sqrt(Math.max(0, dot(a, a) - 2 * dot(a, b) + dot(b, b)));
    };
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int d = 0; d < a.length; d++) {
      sum += (double) a[d] * b[d];
    }
    return sum;
  }

  /**
   * Asserts the contract of a search against the oracle's ranking, and returns its recall. A hit
   * within {@code tolerance} of the k-th best counts as found.
   */
  public static double verify(List<Hit> hits, List<Hit> truth, int k, double tolerance) {
    Map<String, Float> scores = new HashMap<>();
    truth.forEach(hit -> scores.put(hit.id(), hit.score()));
    assertThat(hits).hasSize(Math.min(k, truth.size()));
    assertThat(hits).extracting(Hit::id).doesNotHaveDuplicates();
    assertThat(hits).isSortedAccordingTo(Comparator.comparingDouble(Hit::score).reversed());
    int found = 0;
    for (Hit hit : hits) {
      assertThat(hit.score()).isCloseTo(scores.get(hit.id()), within((float) tolerance));
      found += scores.get(hit.id()) >= truth.get(hits.size() - 1).score() - tolerance ? 1 : 0;
    }
    return hits.isEmpty() ? 1 : (double) found / hits.size();
  }

  /** Returns search options for each strategy, at one effort. */
  public static List<SearchOptions> strategies(int k, Effort effort) {
    return Arrays.stream(Strategy.values())
        .map(strategy -> SearchOptions.builder().k(k).effort(effort).strategy(strategy).build())
        .toList();
  }
}
