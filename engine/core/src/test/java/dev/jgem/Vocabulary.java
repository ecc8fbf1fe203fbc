package dev.jgem;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Seeded texts whose words follow Zipf's law, so that most words are too rare for a centroid. */
final class Vocabulary {
  static final int DIMENSIONS = 48;

  private static final int WORDS = 6000;
  private static final int WORDS_PER_TOPIC = 60;
  private static final double WORD_NOISE = 0.45;

  private final Random random;
  private final float[][] words = new float[WORDS][];

  Vocabulary(long seed) {
    random = new Random(seed);
    for (int word = 0; word < WORDS; word++) {
      words[word] = noise();
    }
  }

  List<Document> documents(String prefix, int count) {
    return documents(prefix, count, () -> text(20 + random.nextInt(20)));
  }

  static List<Document> documents(String prefix, int count, Supplier<TokenVectors> texts) {
    return IntStream.range(0, count).mapToObj(i -> new Document(prefix + i, texts.get())).toList();
  }

  /** Returns a text with half of its words from one topic. The others follow Zipf's law. */
  TokenVectors text(int tokens) {
    int topic = random.nextInt(20) * WORDS_PER_TOPIC;
    return of(
        tokens,
        () ->
            near(
                words[random.nextBoolean() ? topic + random.nextInt(WORDS_PER_TOPIC) : anyWord()],
                WORD_NOISE));
  }

  /** Returns a query of a common word and a word that only about ten documents have. */
  TokenVectors rareWord() {
    return TokenVectors.of(
        near(words[0], WORD_NOISE), near(words[1200 + random.nextInt(600)], WORD_NOISE));
  }

  /**
   * Returns a short text that is filled up to 32 tokens with nearly equal tokens that match no word
   * well, like ColBERT's mask tokens.
   */
  TokenVectors withMasks() {
    float[] mask = noise();
    float[][] rows = of(32, () -> near(mask, 0.25)).toArray();
    System.arraycopy(text(12).toArray(), 0, rows, 0, 12);
    return TokenVectors.of(rows);
  }

  /** Returns a query whose words only faintly resemble those of the corpus. */
  TokenVectors offTopic() {
    return of(10, () -> near(words[anyWord()], 1.3));
  }

  TokenVectors noise(int tokens) {
    return of(tokens, this::noise);
  }

  private int anyWord() {
    return (int) Math.pow(WORDS, random.nextDouble()) - 1;
  }

  private static TokenVectors of(int tokens, Supplier<float[]> rows) {
    return TokenVectors.of(
        IntStream.range(0, tokens).mapToObj(i -> rows.get()).toArray(float[][]::new));
  }

  private float[] noise() {
    return near(new float[DIMENSIONS], 1);
  }

  private float[] near(float[] centre, double noise) {
    float[] row = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      row[d] = (float) (centre[d] + noise * random.nextGaussian() / Math.sqrt(DIMENSIONS));
    }
    return row;
  }

  /** Rotates vectors by permuting their dimensions and negating every third one. */
  static TokenVectors rotated(TokenVectors vectors) {
    float[][] rows = vectors.toArray();
    for (int row = 0; row < rows.length; row++) {
      float[] turned = new float[DIMENSIONS];
      for (int d = 0; d < DIMENSIONS; d++) {
        turned[(d * 7 + 5) % DIMENSIONS] = d % 3 == 0 ? -rows[row][d] : rows[row][d];
      }
      rows[row] = turned;
    }
    return TokenVectors.of(rows);
  }
}
