package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.jgem.layout.FileHeader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** I8 storage keeps each vector close to its original, rounds it once, and scores it exactly. */
class I8StorageTest {
  private static final WriteOptions MANUAL = WriteOptions.builder().background(false).build();

  @TempDir Path folder;

  private static IndexOptions.Builder options(Metric metric) {
    return IndexOptions.builder().storage(Storage.I8).metric(metric).degree(4).writeOptions(MANUAL);
  }

  private static List<Document> stored(Index index) {
    return index.ids().stream().map(id -> index.get(id).orElseThrow()).toList();
  }

  private static double length(float[] row) {
    return Math.sqrt(
        IntStream.range(0, row.length).mapToDouble(d -> (double) row[d] * row[d]).sum());
  }

  /**
   * Returns Gaussian, dominated, sparse and offset tokens. Their largest magnitudes span the
   * allowed range, and include both of its ends.
   */
  private static float[][] awkwardTokens(int dimensions) {
    Random random = new Random(dimensions);
    float[][] rows = new float[240][dimensions];
    for (int i = 0; i < rows.length; i++) {
      double[] values = new double[dimensions];
      for (int d = 0; d < dimensions; d++) {
        double value = random.nextGaussian();
        values[d] =
            switch (i % 4) {
              case 0 -> value;
              case 1 -> d == i % dimensions ? -250 : value;
              case 2 -> d == 0 || random.nextInt(9) == 0 ? value : 0;
              default -> value + 100;
            };
      }
      double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
      double wanted = i < 20 ? 1e15f : i < 40 ? 1e-30f : Math.pow(10, random.nextDouble(-30, 15));
      for (int d = 0; d < dimensions; d++) {
        rows[i][d] = (float) (values[d] / largest * wanted);
      }
    }
    return rows;
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void aStoredVectorKeepsItsLengthAndIsStoredAgainUnchanged(Metric metric) throws IOException {
    for (int dimensions : new int[] {1, 2, 7, 33, 128, 4096}) {
      float[][] given = awkwardTokens(dimensions);
      try (Index index =
          Index.create(folder.resolve("d" + dimensions), dimensions, options(metric).build())) {
        index.add(new Document("a", TokenVectors.of(given)));
        Document first = index.get("a").orElseThrow();
        float[][] kept = first.vectors().toArray();
        for (int i = 0; i < given.length; i++) {
          assertRounded(given[i], kept[i], metric, i < 40);
        }
        index.add(first);
        assertThat(index.get("a")).contains(first);
      }
      assertThat(Index.check(folder.resolve("d" + dimensions))).isEmpty();
    }
  }

  private static void assertRounded(float[] given, float[] kept, Metric metric, boolean atLimit) {
    if (metric == Metric.COSINE) {
      assertThat(length(kept)).isCloseTo(1, within(2e-7));
    } else {
      // At a limit of the range, staying within it comes before keeping the length.
      assertThat(length(kept)).isCloseTo(length(given), withinPercentage(atLimit ? 5 : 1e-3));
    }
    double givenPeak = peak(given);
    double keptPeak = peak(kept);
    assertThat(
            IntStream.range(0, given.length)
                .mapToDouble(d -> Math.abs(given[d] / givenPeak - kept[d] / keptPeak))
                .max()
                .orElseThrow())
        .isLessThan(0.5001 / 127);
  }

  private static double peak(float[] row) {
    return IntStream.range(0, row.length).mapToDouble(d -> Math.abs(row[d])).max().orElseThrow();
  }

  @Test
  void theVectorsFileHasAScaleAndThenBytesForEachToken() throws IOException {
    Document document =
        new Document(
            "a",
            TokenVectors.of(new float[] {254, -6, 0}, new float[3], new float[] {0, 0.5f, -63.5f}));
    Index.build(folder, 3, options(Metric.DOT).build(), List.of(document).stream()).close();
    ByteBuffer expected = ByteBuffer.allocate(14).order(ByteOrder.LITTLE_ENDIAN);
    expected.putFloat(2).put(new byte[] {127, -3, 0}).putFloat(0.5f).put(new byte[] {0, 1, -127});
    byte[] file = Files.readAllBytes(folder.resolve("vectors-1.jgem"));
    assertThat(Arrays.copyOfRange(file, FileHeader.BYTES, file.length)).isEqualTo(expected.array());
  }

  @Test
  void aTokenOutsideTheRangeIsRefusedUnlessTheMetricIsCosine() {
    for (float value : new float[] {9e-31f, Float.MIN_VALUE, 2e15f}) {
      Document document =
          new Document("odd", TokenVectors.of(new float[] {1, 0}, new float[] {0, -value}));
      assertThatThrownBy(() -> options(Metric.DOT).build().validate(document, 2))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("odd", "token 1", "limit");
      options(Metric.COSINE).build().validate(document, 2);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "COSINE, 1, 0",
    "DOT, 1e12, 0",
    "DOT, 1e-12, 0",
    "L2, 1e-9, 0",
    "L2, 1, 20" // So far from the origin that the stored vectors are unlike the given ones.
  })
  void everySearchScoresTheStoredVectorsExactly(Metric metric, float gain, float shift)
      throws IOException {
    Corpus corpus = new Corpus(1000, 12, 20, 4).map(v -> Corpus.affine(v, gain, shift));
    IndexOptions.Builder options = options(metric).degree(12).centroids(128);
    // A shared codebook's sample must hold the same range of values as the index.
    options.codebook(
        SharedCodebook.train(
            20,
            options.build(),
            10_000,
            corpus.documents.stream().map(Document::vectors).iterator()));
    try (Index index =
        Index.build(folder, 20, options.build(), corpus.documents.stream().limit(700))) {
      index.add(corpus.documents.subList(700, 1000));
      index.maintain();
      corpus.documents.replaceAll(document -> index.get(document.id()).orElseThrow());
      double tolerance = metric == Metric.DOT ? 1e-4 * gain * gain : 1e-4 * gain;
      for (SearchOptions search : Corpus.strategies(10, Effort.ACCURATE)) {
        double recall = 0;
        for (int i = 0; i < 10; i++) {
          TokenVectors query = Corpus.affine(corpus.text(6), gain, shift);
          List<Hit> truth = corpus.rank(query, metric);
          assertThat(Corpus.verify(index.searchExact(query, 10).hits(), truth, 10, tolerance))
              .isEqualTo(1);
          recall += Corpus.verify(index.search(query, search).hits(), truth, 10, tolerance) / 10;
        }
        assertThat(recall).as("recall of %s", search.strategy).isGreaterThan(0.94);
      }
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void noRewriteOrBackupChangesAVector(Metric metric) throws IOException {
    Corpus corpus = new Corpus(300, 10, 13, 6);
    Queue<Document> late = new ArrayDeque<>(corpus.documents.subList(290, 300));
    AtomicReference<Index> open = new AtomicReference<>();
    // The listener adds documents during the rewrites, which must catch up with them.
    WriteOptions writing =
        WriteOptions.builder()
            .background(false)
            .listener(
                (step, done, total) -> {
                  if (step.equals("copying documents") && done == total && !late.isEmpty()) {
                    add(open.get(), late.remove());
                  }
                })
            .build();
    IndexOptions options = options(metric).centroids(32).writeOptions(writing).build();
    List<Document> expected;
    try (Index plain = corpus.build(folder.resolve("plain"), options(metric))) {
      expected = new ArrayList<>(stored(plain));
    }
    try (Index index =
        Index.build(folder.resolve("index"), 13, options, corpus.documents.stream().limit(200))) {
      open.set(index);
      index.add(corpus.documents.subList(200, 290));
      index.delete(expected.removeFirst().id());
      index.compact();
      index.retrain();
      assertThat(late).hasSizeLessThan(9);
      index.add(late);
      assertThat(stored(index)).isEqualTo(expected);
      index.backup(folder.resolve("backup"));
    }
    try (Index backup = Index.open(folder.resolve("backup"))) {
      assertThat(backup.info().storage()).isEqualTo(Storage.I8);
      assertThat(stored(backup)).isEqualTo(expected);
    }
    assertThat(Index.check(folder.resolve("index"))).isEmpty();
    assertThat(Index.check(folder.resolve("backup"))).isEmpty();
  }

  private static void add(Index index, Document document) {
    try {
      index.add(document);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void anExactSearchKeepsNearlyAllOfTheOriginalsBest() throws IOException {
    Corpus corpus = new Corpus(300, 10, 128, 7);
    try (Index index = corpus.build(folder, options(Metric.COSINE))) {
      long found = 0;
      for (int i = 0; i < 100; i++) {
        TokenVectors query = corpus.text(6);
        List<String> truth =
            corpus.rank(query, Metric.COSINE).stream().limit(10).map(Hit::id).toList();
        found +=
            index.searchExact(query, 10).hits().stream()
                .map(Hit::id)
                .filter(truth::contains)
                .count();
      }
      assertThat(found).isGreaterThanOrEqualTo(990);
    }
  }
}
