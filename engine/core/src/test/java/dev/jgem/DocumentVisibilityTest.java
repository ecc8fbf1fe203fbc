package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks that a query made of a document's own tokens ranks that document first, however badly the
 * document fits the codebook.
 */
class DocumentVisibilityTest {
  private final Random random = new Random(1);
  private final Vocabulary vocabulary = new Vocabulary(2);

  @TempDir Path folder;

  private static IndexOptions.Builder options() {
    return IndexOptions.builder()
        .degree(4)
        .efConstruction(4)
        .writeOptions(WriteOptions.builder().background(false).build());
  }

  private void assertFoundFirst(Index index, Document document, int queryTokens) {
    List<float[]> tokens = Arrays.asList(document.vectors().toArray());
    Collections.shuffle(tokens, random);
    TokenVectors query = TokenVectors.of(tokens.subList(0, queryTokens).toArray(float[][]::new));
    assertThat(index.searchExact(query, 1).hits().getFirst().id()).isEqualTo(document.id());
    for (Effort effort : List.of(Effort.FAST, Effort.BALANCED)) {
      for (SearchOptions options : Corpus.strategies(random.nextBoolean() ? 1 : 10, effort)) {
        assertThat(index.search(query, options).hits().getFirst().id())
            .as("%s tokens, %s", queryTokens, options)
            .isEqualTo(document.id());
      }
    }
  }

  @Test
  void noiseThatIsAddedToNoiseIsFound() throws IOException {
    List<Document> built = Vocabulary.documents("d", 140, () -> gaussian(120, 128));
    try (Index index = Index.build(folder, 128, options().build(), built.stream())) {
      assertThat(index.info().trained()).isTrue();
      for (int trial = 0; trial < 100; trial++) {
        Document added = new Document("new", gaussian(120, 128));
        index.add(added);
        assertFoundFirst(index, added, 32);
      }
    }
  }

  @Test
  void oneLongTokenWinsUnderTheDotProduct() throws IOException {
    List<Document> built = vocabulary.documents("d", 5000);
    try (Index index =
        Index.build(
            folder, Vocabulary.DIMENSIONS, options().metric(Metric.DOT).build(), built.stream())) {
      for (int trial = 0; trial < 20; trial++) {
        float[][] rows = vocabulary.text(200).toArray();
        TokenVectors query = TokenVectors.of(new float[][] {rows[0].clone()});
        rows[0] = Corpus.affine(query, 2.5f, 0).toArray()[0];
        index.add(new Document("new", TokenVectors.of(rows)));
        assertThat(index.searchExact(query, 1).hits().getFirst().id()).isEqualTo("new");
        assertThat(index.search(query, 1).hits().getFirst().id()).isEqualTo("new");
      }
    }
  }

  @Test
  void aFixedRerankFindsAnOutlier() throws IOException {
    List<Document> built = vocabulary.documents("d", 5000);
    try (Index index =
        Index.build(folder, Vocabulary.DIMENSIONS, options().build(), built.stream())) {
      SearchOptions fixed = SearchOptions.builder().rerank(20).build();
      for (int trial = 0; trial < 20; trial++) {
        float[][] rows = vocabulary.noise(30).toArray();
        index.add(new Document("new", TokenVectors.of(rows)));
        TokenVectors query = TokenVectors.of(Arrays.copyOf(rows, 3));
        assertThat(index.search(query, fixed).hits().getFirst().id()).isEqualTo("new");
      }
    }
  }

  private TokenVectors gaussian(int tokens, int dimensions) {
    float[] values = new float[tokens * dimensions];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return TokenVectors.ofFlat(values, dimensions);
  }

  @ParameterizedTest
  @CsvSource({"COSINE, F16", "DOT, F32", "L2, F16", "COSINE, COMPACT", "DOT, I8"})
  void outliersAreFoundAfterAnyHistory(Metric metric, Storage storage) throws IOException {
    List<Document> outliers =
        new ArrayList<>(Vocabulary.documents("built", 3, () -> vocabulary.noise(30)));
    List<Document> built = new ArrayList<>(vocabulary.documents("d", 5000));
    built.addAll(outliers);
    Index.build(
            folder,
            Vocabulary.DIMENSIONS,
            options().metric(metric).storage(storage).build(),
            built.stream())
        .close();
    for (int step = 0; step < 6; step++) {
      try (Index index =
          Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
        List<Document> added =
            Vocabulary.documents("step" + step + "-", 3, () -> vocabulary.noise(30));
        index.add(added);
        outliers.addAll(added);
        index.delete(index.ids().subList(0, random.nextInt(100)));
        switch (step) {
          case 1 -> index.maintain();
          case 2 -> index.compact();
          case 4 -> index.retrain();
          default -> {}
        }
        for (Document outlier : outliers) {
          assertFoundFirst(index, outlier, 3 + random.nextInt(28));
        }
      }
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void aFewOutlierTokensInAnOrdinaryDocumentAreFound() throws IOException {
    try (Index index =
        Index.build(
            folder,
            Vocabulary.DIMENSIONS,
            options().build(),
            vocabulary.documents("d", 5000).stream())) {
      for (int trial = 0; trial < 50; trial++) {
        float[][] rows = vocabulary.text(30).toArray();
        TokenVectors strange = vocabulary.noise(1 + trial % 3);
        System.arraycopy(strange.toArray(), 0, rows, trial % 27, strange.tokens());
        index.add(new Document("new" + trial, TokenVectors.of(rows)));
        assertFoundFirst(index, new Document("new" + trial, strange), strange.tokens());
      }
      assertThat(index.info().outlierTokens()).isGreaterThanOrEqualTo(50);
    }
  }

  @Test
  void outliersAreFoundInShardsWhoseCodebookNeverSawThem() throws IOException {
    IndexOptions.Builder options = options();
    options.codebook(
        SharedCodebook.train(
            Vocabulary.DIMENSIONS,
            options.build(),
            200_000,
            vocabulary.documents("sample", 3000).stream().map(Document::vectors).iterator()));
    List<Document> outliers = Vocabulary.documents("stranger", 20, () -> vocabulary.noise(30));
    List<Document> foreign =
        Vocabulary.documents("foreign", 600, () -> Vocabulary.rotated(vocabulary.text(30)));
    List<Document> mixed = new ArrayList<>(vocabulary.documents("b", 3000));
    mixed.addAll(outliers);
    List<List<Document>> shards = List.of(vocabulary.documents("a", 3000), mixed, foreign);
    for (int shard = 0; shard < shards.size(); shard++) {
      Index.build(
              folder.resolve("s" + shard),
              Vocabulary.DIMENSIONS,
              options.build(),
              shards.get(shard).stream())
          .close();
    }
    Shards.publish(folder, List.of("s0", "s1", "s2"));
    try (Index index = Index.open(folder)) {
      for (int i = 0; i < outliers.size(); i++) {
        assertFoundFirst(index, outliers.get(i), 3 + i);
        assertFoundFirst(index, foreign.get(i), 6 + i);
      }
    }
  }
}
