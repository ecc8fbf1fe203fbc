package dev.jgem.lucene;

import dev.jgem.Metric;
import dev.jgem.TokenVectors;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded texts whose tokens are noisy words of a few topics, and their MaxSim by brute force. */
final class Topics {
  static final int DIMENSIONS = 16;

  private static final int TOPICS = 20;
  private static final int WORDS_PER_TOPIC = 40;

  private final Random random;
  private final float[][] words = new float[TOPICS * WORDS_PER_TOPIC][];

  Topics(long seed) {
    random = new Random(seed);
    for (int topic = 0; topic < TOPICS; topic++) {
      float[] centre = near(new float[DIMENSIONS], 0.7);
      for (int word = 0; word < WORDS_PER_TOPIC; word++) {
        words[topic * WORDS_PER_TOPIC + word] = near(centre, 0.8);
      }
    }
  }

  TokenVectors text(int tokens) {
    int first = random.nextInt(TOPICS) * WORDS_PER_TOPIC;
    return TokenVectors.of(
        IntStream.range(0, tokens)
            .mapToObj(_ -> near(words[first + random.nextInt(WORDS_PER_TOPIC)], 0.3))
            .toArray(float[][]::new));
  }

  private float[] near(float[] centre, double noise) {
    float[] row = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      row[d] = (float) (centre[d] + noise * random.nextGaussian() / Math.sqrt(DIMENSIONS));
    }
    return row;
  }

  static double maxSim(TokenVectors query, TokenVectors document, Metric metric) {
    float[][] tokens = document.toArray();
    double sum = 0;
    for (float[] asked : query.toArray()) {
      double best = Double.NEGATIVE_INFINITY;
      for (float[] token : tokens) {
        double dot = dot(asked, token);
        best =
            Math.max(
                best,
                switch (metric) {
                  case DOT -> dot;
                  case COSINE -> dot / Math.sqrt(dot(asked, asked) * dot(token, token));
                  case L2 ->
                      -Math.sqrt(Math.max(0, dot(asked, asked) - 2 * dot + dot(token, token)));
                });
      }
      sum += best;
    }
    return sum;
  }

  /** Returns the score that the manual promises. */
  static double score(TokenVectors query, TokenVectors document, Metric metric) {
    double maxSim = maxSim(query, document, metric);
    return metric == Metric.L2
        ? 1 / (1 - maxSim)
        : maxSim >= 0.001 ? maxSim : 1e-6 / (0.002 - maxSim);
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int d = 0; d < a.length; d++) {
      sum += (double) a[d] * b[d];
    }
    return sum;
  }
}
