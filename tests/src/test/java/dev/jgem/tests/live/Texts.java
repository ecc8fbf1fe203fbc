package dev.jgem.tests.live;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Generates documents and queries from a seed. Each token is the vector of a word from one of a few
 * topics, plus noise. Documents get metadata of every type. Not thread-safe.
 */
final class Texts {
  static final int DIMENSIONS = 12;
  static final List<String> WORDS =
      List.of(
          "", "en", "de", "it's", "a long prefix 1", "a long prefix 2", "\uFF21", "\uD83D\uDE00");
  static final List<Object> NUMBERS =
      List.of(
          -3L,
          -0.5,
          0L,
          -0.0,
          2L,
          2.0,
          2.5,
          1L << 53,
          (1L << 53) + 1,
          Long.MAX_VALUE,
          0x1p63,
          1e300);

  private static final int TOPICS = 8;
  private static final int WORDS_PER_TOPIC = 20;

  final Random random;

  private final float[][] words = new float[TOPICS * WORDS_PER_TOPIC][];

  Texts(long seed) {
    random = new Random(seed);
    for (int topic = 0; topic < TOPICS; topic++) {
      float[] centre = near(new float[DIMENSIONS], 0.7);
      for (int word = 0; word < WORDS_PER_TOPIC; word++) {
        words[topic * WORDS_PER_TOPIC + word] = near(centre, 0.7);
      }
    }
  }

  TokenVectors text(int tokens) {
    int first = random.nextInt(TOPICS) * WORDS_PER_TOPIC;
    return TokenVectors.of(
        IntStream.range(0, tokens)
            .mapToObj(i -> near(words[first + random.nextInt(WORDS_PER_TOPIC)], 0.3))
            .toArray(float[][]::new));
  }

  Document document(String id) {
    return document(id, 1 + random.nextInt(12));
  }

  Document document(String id, int tokens) {
    Map<String, Object> fields = new HashMap<>();
    fields.put("word", any(WORDS));
    fields.put("number", any(NUMBERS));
    fields.put("flag", random.nextBoolean());
    fields.put("tags", IntStream.range(0, random.nextInt(3)).mapToObj(i -> any(WORDS)).toList());
    fields.put("mixed up", random.nextBoolean() ? any(WORDS) : any(NUMBERS));
    fields.keySet().removeIf(name -> random.nextInt(5) == 0);
    return new Document(id, text(tokens), fields);
  }

  List<Document> documents(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> document(prefix + i)).toList();
  }

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private float[] near(float[] centre, double noise) {
    float[] row = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      row[d] = (float) (centre[d] + noise * random.nextGaussian() / Math.sqrt(DIMENSIONS));
    }
    return row;
  }
}
