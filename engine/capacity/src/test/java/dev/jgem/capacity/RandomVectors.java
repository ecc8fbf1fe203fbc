package dev.jgem.capacity;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded random documents and queries. */
final class RandomVectors {
  static final int DIMENSIONS = 16;
  static final int TOKENS = 8;

  private RandomVectors() {}

  static List<TokenVectors> queries(int count) {
    return generate(1, count);
  }

  static Index index(Path folder, int documents, IndexOptions options) throws IOException {
    List<TokenVectors> vectors = generate(2, documents);
    return Index.build(
        folder,
        DIMENSIONS,
        options,
        IntStream.range(0, documents).mapToObj(i -> new Document("d" + i, vectors.get(i))));
  }

  private static List<TokenVectors> generate(long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.generate(() -> next(random)).limit(count).toList();
  }

  private static TokenVectors next(SplittableRandom random) {
    float[][] rows = new float[TOKENS][DIMENSIONS];
    for (float[] row : rows) {
      for (int d = 0; d < DIMENSIONS; d++) {
        row[d] = (float) random.nextGaussian();
      }
    }
    return TokenVectors.of(rows);
  }
}
