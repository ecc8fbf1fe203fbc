package dev.jgem.capacity.internal.plan;

import dev.jgem.TokenVectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Generates token vectors that cluster as those of real text do. Each token is a word's vector plus
 * noise, and half of a text's words come from a single topic.
 */
final class GeneratedText {
  private static final int TOPICS = 16;
  private static final int WORDS_PER_TOPIC = 128;

  private final SplittableRandom random = new SplittableRandom(1);
  private final float[][] words = new float[TOPICS * WORDS_PER_TOPIC][];

  GeneratedText(int dimensions) {
    for (int first = 0; first < words.length; first += WORDS_PER_TOPIC) {
      float[] topic = withNoise(new float[dimensions], 1);
      for (int word = 0; word < WORDS_PER_TOPIC; word++) {
        words[first + word] = withNoise(topic, 1.5f);
      }
    }
  }

  TokenVectors next(int tokens) {
    int topic = random.nextInt(TOPICS) * WORDS_PER_TOPIC;
    float[][] rows = new float[tokens][];
    Arrays.setAll(
        rows,
        row ->
            withNoise(
                words[
                    row % 2 == 0
                        ? topic + random.nextInt(WORDS_PER_TOPIC)
                        : random.nextInt(words.length)],
                1));
    return TokenVectors.of(rows);
  }

  private float[] withNoise(float[] centre, float noise) {
    float[] row = centre.clone();
    for (int d = 0; d < row.length; d++) {
      row[d] += random.nextFloat(-noise, noise);
    }
    return row;
  }
}
