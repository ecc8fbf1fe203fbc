package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compact storage quantises each vector once, from its original, whatever is written later. */
class CompactStorageTest {
  private final Vocabulary vocabulary = new Vocabulary(3);

  @TempDir Path folder;

  private static IndexOptions.Builder options(Storage storage) {
    return IndexOptions.builder()
        .storage(storage)
        .degree(2)
        .efConstruction(1)
        .clustersPerDocument(1)
        .writeOptions(WriteOptions.builder().background(false).build());
  }

  private Index build(String name, IndexOptions.Builder options, List<Document> documents)
      throws IOException {
    return Index.build(
        folder.resolve(name), Vocabulary.DIMENSIONS, options.build(), documents.stream());
  }

  @Test
  void anIndexGrownFromEmptyAndRetrainedIsAsGoodAsABuild() throws IOException {
    List<Document> documents = vocabulary.documents("d", 4000);
    List<TokenVectors> queries = Stream.generate(() -> vocabulary.text(12)).limit(400).toList();
    try (Index originals = build("originals", options(Storage.F32).centroids(1), documents);
        Index built = build("built", options(Storage.COMPACT), documents);
        Index grown = build("grown", options(Storage.COMPACT), List.of())) {
      for (int first = 0; first < documents.size(); first += 100) {
        grown.add(documents.subList(first, first + 100));
        grown.maintain();
      }
      for (int i = 0; i < 3; i++) {
        grown.retrain();
      }
      assertThat(recall(grown, originals, queries))
          .isGreaterThan(recall(built, originals, queries) - 0.015);
      assertThat(grown.info().diskBytes()).isLessThan(built.info().diskBytes() * 11 / 10);
    }
    assertThat(Index.check(folder.resolve("grown"))).isEmpty();
  }

  private static double recall(Index index, Index originals, List<TokenVectors> queries) {
    long found = 0;
    for (TokenVectors query : queries) {
      List<String> truth = originals.searchExact(query, 10).hits().stream().map(Hit::id).toList();
      found +=
          index.searchExact(query, 10).hits().stream().map(Hit::id).filter(truth::contains).count();
    }
    return found / (10.0 * queries.size());
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void noLaterWriteChangesAVectorThatWasQuantised(Metric metric) throws IOException {
    try (Index index =
        build("index", options(Storage.COMPACT).metric(metric), vocabulary.documents("d", 700))) {
      List<String> kept = index.ids().subList(0, 20);
      List<float[][]> before = vectors(index, kept);
      index.add(Vocabulary.documents("other", 500, () -> Vocabulary.rotated(vocabulary.text(30))));
      long withOriginals = index.info().diskBytes();
      index.compact();
      assertThat(index.info().diskBytes()).isLessThan(withOriginals / 2);
      assertThat(vectors(index, kept)).containsExactlyElementsOf(before);
      index.delete(index.ids().subList(20, 1200));
      index.retrain();
      index.add(vocabulary.documents("again", 700));
      index.retrain();
      assertThat(vectors(index, kept)).containsExactlyElementsOf(before);
    }
    assertThat(Index.check(folder.resolve("index"))).isEmpty();
  }

  private static List<float[][]> vectors(Index index, List<String> ids) {
    return ids.stream().map(id -> index.get(id).orElseThrow().vectors().toArray()).toList();
  }

  @ParameterizedTest
  @ValueSource(floats = {50, 0.05f})
  void originalsStayWhileTheCodewordsDoNotFitThem(float gain) throws IOException {
    try (Index index =
        build(
            "index", options(Storage.COMPACT).metric(Metric.L2), vocabulary.documents("d", 700))) {
      index.add(
          Vocabulary.documents("large", 300, () -> Corpus.affine(vocabulary.text(30), gain, 0)));
      List<float[][]> before = vectors(index, List.of("large0", "large299"));
      index.retrain();
      index.delete("d0");
      index.compact();
      assertThat(vectors(index, List.of("large0", "large299"))).containsExactlyElementsOf(before);
    }
    assertThat(Index.check(folder.resolve("index"))).isEmpty();
  }

  @Test
  void aShardKeepsOriginalsThatItsSharedCodebookDoesNotFit() throws IOException {
    List<TokenVectors> sample = Stream.generate(() -> vocabulary.text(30)).limit(700).toList();
    IndexOptions.Builder options = options(Storage.COMPACT).metric(Metric.L2);
    options.codebook(
        SharedCodebook.train(Vocabulary.DIMENSIONS, options.build(), 700 * 30, sample.iterator()));
    List<Document> large =
        Vocabulary.documents("large", 300, () -> Corpus.affine(vocabulary.text(30), 50, 0));
    try (Index originals = build("originals", options(Storage.F16).metric(Metric.L2), large);
        Index shard = build("shard", options, large)) {
      assertThat(vectors(shard, shard.ids()))
          .containsExactlyElementsOf(vectors(originals, shard.ids()));
    }
  }

  @Test
  void documentsThatKeepTheirOriginalsKeepTheirCentroids() throws IOException {
    IndexOptions.Builder options = options(Storage.COMPACT).metric(Metric.L2).centroids(128);
    try (Index index = build("index", options, vocabulary.documents("d", 200))) {
      for (int round = 0; round < 3; round++) {
        index.add(vocabulary.documents("more" + round + "-", 200 << round));
        index.retrain();
      }
      index.add(
          Vocabulary.documents("large", 300, () -> Corpus.affine(vocabulary.text(30), 10, 0)));
      index.retrain();
      int centroids = index.info().centroids();
      index.retrain();
      assertThat(index.info().centroids()).isGreaterThan(centroids * 9 / 10);
    }
  }

  @Test
  void originalsStayWhileThereAreTooFewToTrainCodewords() throws IOException {
    List<Document> few = vocabulary.documents("d", 5);
    try (Index originals = build("originals", options(Storage.F16), few);
        Index index = build("index", options(Storage.COMPACT).centroids(64), few)) {
      assertThat(index.info().trained()).isTrue();
      assertThat(vectors(index, index.ids()))
          .containsExactlyElementsOf(vectors(originals, index.ids()));
    }
  }
}
