package dev.jgem.tests;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.VectorFolderWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Makes documents and queries for tests, and writes them to vector folders. */
final class Corpora {
  static final int DIMENSIONS = 16;

  private Corpora() {}

  /** Returns a mutable list of random items. Each id is the prefix and a number, counted from 0. */
  static List<Document> random(String prefix, int count) {
    Random random = new Random(prefix.hashCode());
    List<Document> items = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      float[] values = new float[random.nextInt(1, 12) * DIMENSIONS];
      for (int j = 0; j < values.length; j++) {
        values[j] = (float) random.nextGaussian();
      }
      items.add(item(prefix + i, values));
    }
    return items;
  }

  static Document item(String id, float[] values) {
    return new Document(id, TokenVectors.ofFlat(values, DIMENSIONS));
  }

  /** Returns an item of {@code tokens} tokens in which every value is {@code value}. */
  static Document filled(String id, int tokens, float value) {
    float[] values = new float[tokens * DIMENSIONS];
    Arrays.fill(values, value);
    return item(id, values);
  }

  static Path write(Path folder, List<Document> items) throws IOException {
    int dimensions = items.isEmpty() ? DIMENSIONS : items.getFirst().vectors().dimensions();
    try (VectorFolderWriter writer =
        new VectorFolderWriter(folder, dimensions, VectorFolderWriter.Precision.FLOAT32)) {
      for (Document item : items) {
        writer.add(item);
      }
      writer.finish();
    }
    return folder;
  }
}
