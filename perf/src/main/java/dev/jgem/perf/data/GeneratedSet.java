package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.VectorFolderWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;

/**
 * Writes a synthetic benchmark set, which needs no text and no model. Each token is a word's vector
 * plus noise. Words are grouped into topics, and their frequencies follow Zipf's law. The set is
 * suitable for comparing revisions, but its absolute figures say little about real data.
 */
public final class GeneratedSet {
  private static final int DIMENSIONS = 128;
  private static final int WORDS_PER_TOPIC = 200;
  private static final int DOCUMENTS_PER_TOPIC = 100;
  private static final int QUERIES = 200;

  private final Random random = new Random(1);
  private final float[][] words;

  private GeneratedSet(int documents) {
    words = new float[Math.ceilDiv(documents, DOCUMENTS_PER_TOPIC) * WORDS_PER_TOPIC][];
    for (int first = 0; first < words.length; first += WORDS_PER_TOPIC) {
      float[] topic = near(new float[DIMENSIONS], 1);
      for (int word = first; word < first + WORDS_PER_TOPIC; word++) {
        words[word] = near(topic, 1.5);
      }
    }
  }

  public static BenchSet write(Path folder, int documents) throws IOException {
    GeneratedSet set = new GeneratedSet(documents);
    set.writeTexts(folder.resolve("docs"), "d", documents, 30, 100);
    set.writeTexts(folder.resolve("queries"), "q", QUERIES, 8, 33);
    BenchSet written = new BenchSet(folder);
    written.writeTrueAnswers();
    return written;
  }

  private void writeTexts(Path folder, String prefix, int count, int minTokens, int maxTokens)
      throws IOException {

    try (VectorFolderWriter out =
        new VectorFolderWriter(folder, DIMENSIONS, VectorFolderWriter.Precision.FLOAT16)) {
      for (int i = 0; i < count; i++) {
        out.add(new Document(prefix + i, text(random.nextInt(minTokens, maxTokens))));
      }
      out.finish();
    }
  }

  private TokenVectors text(int tokens) {
    int first = random.nextInt(words.length / WORDS_PER_TOPIC) * WORDS_PER_TOPIC;
    float[][] rows = new float[tokens][];
    for (int i = 0; i < tokens; i++) {
      int word = random.nextBoolean() ? first + zipf(WORDS_PER_TOPIC) : zipf(words.length);
      rows[i] = near(words[word], 0.6);
    }
    return TokenVectors.of(rows);
  }

  private int zipf(int bound) {
    return (int) StrictMath.pow(bound + 1, random.nextDouble()) - 1;
  }

  private float[] near(float[] centre, double noise) {
    float[] row = new float[DIMENSIONS];
    for (int d = 0; d < DIMENSIONS; d++) {
      row[d] = (float) (centre[d] + noise * random.nextGaussian() / Math.sqrt(DIMENSIONS));
    }
    return QueryWorkload.unit(row);
  }
}
