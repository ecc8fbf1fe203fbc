package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.search.Searcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that a folder of shards is searched as one index. */
class ShardsTest {
  private static final List<String> NAMES = List.of("a", "b", "c");

  private final Corpus corpus = new Corpus(3600, 12, 24, 2);

  @TempDir Path folder;
  @TempDir Path elsewhere;

  private void build(IndexOptions.Builder options) throws IOException {
    long tokens =
        corpus.documents.stream().mapToLong(document -> document.vectors().tokens()).sum();
    SharedCodebook codebook =
        SharedCodebook.train(
            24,
            options.centroids(512).build(),
            tokens,
            corpus.documents.stream().map(Document::vectors).iterator());
    options.codebook(SharedCodebook.fromBytes(codebook.toBytes()));
    for (int shard = 0; shard < 3; shard++) {
      Index.build(
              folder.resolve(NAMES.get(shard)),
              24,
              options.build(),
              corpus.documents.subList(1200 * shard, 1200 * shard + 1200).stream())
          .close();
    }
    Shards.publish(folder, NAMES);
  }

  private void assertFinds(Index index, Metric metric) {
    for (Strategy strategy : Strategy.values()) {
      double recall = 0;
      for (int i = 0; i < 10; i++) {
        TokenVectors query = corpus.text(i == 0 ? 40 : 10);
        List<Hit> truth = corpus.rank(query, metric);
        assertThat(Corpus.verify(index.searchExact(query, 30).hits(), truth, 30, 0.03))
            .isEqualTo(1);
        SearchOptions options =
            SearchOptions.builder().strategy(strategy).threads(1 + i % 2).build();
        recall += Corpus.verify(index.search(query, options).hits(), truth, 10, 0.03) / 10;
      }
      assertThat(recall).as(strategy.name()).isGreaterThan(0.93);
    }
  }

  @ParameterizedTest
  @CsvSource({"COSINE, F16", "L2, F32", "COSINE, I8"})
  void shardsAreSearchedAsOneIndexWithOneScoreTable(Metric metric, Storage storage)
      throws IOException {
    build(IndexOptions.builder().metric(metric).storage(storage));
    assertThat(Index.check(folder)).isEmpty();
    try (Index index = Index.open(folder)) {
      assertThat(index.info().documents()).isEqualTo(3600);
      assertThat(index.info().shards()).isEqualTo(3);
      assertThat(index.ids()).isEqualTo(corpus.documents.stream().map(Document::id).toList());
      assertThat(index.get("d3599")).isPresent();
      assertFinds(index, metric);
      assertThat(index.rerank(corpus.text(3), List.of("d1", "d3000", "none")))
          .extracting(Hit::id)
          .containsExactlyInAnyOrder("d1", "d3000");
    }
    assertThat(tables()).isEqualTo(1);
  }

  /**
   * Counts how often one search scores its query against a codebook. Setting ef prevents wider
   * attempts, which would score the query again.
   */
  private int tables() throws IOException {
    try (OpenIndex index = OpenIndex.open(folder)) {
      new SearchRunner(index).observed(corpus.text(8), SearchOptions.builder().ef(100).build());
      ReaderView view = index.enter();
      try (Searcher used = view.borrow(index.helpers)) {
        return used.counters.tables;
      } finally {
        index.leave(view);
      }
    }
  }

  @Test
  void aShardIsWrittenAloneAndMayOutgrowTheSharedCodebook() throws IOException {
    build(IndexOptions.builder());
    try (Index all = Index.open(folder)) {
      assertThat(all.refresh()).isFalse();
      try (Index shard = Index.openForWriting(Shards.list(folder).get(1))) {
        shard.delete("d1500");
        shard.maintain();
        assertThat(tables()).isEqualTo(1);
        shard.retrain();
      }
      assertThat(tables()).isEqualTo(2);
      Index.create(folder.resolve("empty"), 24, IndexOptions.defaults()).close();
      Shards.publish(folder, List.of("empty", "a", "b", "c"));
      assertThat(all.contains("d1500")).isTrue();
      assertThat(all.refresh()).isTrue();
      assertThat(all.contains("d1500")).isFalse();
      corpus.documents.remove(1500);
      assertFinds(all, Metric.COSINE);
      all.backup(elsewhere);
    }
    try (Index copy = Index.open(elsewhere)) {
      assertThat(copy.ids()).hasSize(3599);
    }
    assertThatThrownBy(() -> Index.openForWriting(folder)).hasMessageContaining("one by one");
    assertThatThrownBy(() -> Index.builder(folder, 24, IndexOptions.defaults()))
        .hasMessageContaining("holds shards");
  }

  @Test
  void shardsAndCodebooksThatDoNotFitAreNamed() throws IOException {
    for (String name : NAMES) {
      Index.build(
              folder.resolve(name),
              24,
              IndexOptions.builder().metric(name.equals("c") ? Metric.DOT : Metric.COSINE).build(),
              Stream.of(corpus.documents.getFirst()))
          .close();
    }
    assertThatThrownBy(() -> Shards.publish(folder, List.of("a", "b")))
        .hasMessageContaining("\"d0\": it is in two shards");
    assertThatThrownBy(() -> Shards.publish(folder, List.of("a", "c")))
        .hasMessageContaining("metric");
    assertThatThrownBy(() -> Shards.publish(folder, List.of("../a")))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> SharedCodebook.fromBytes(new byte[100]))
        .isInstanceOf(InvalidInputException.class);

    Shards.publish(folder, List.of("a"));
    Files.move(folder.resolve("a"), folder.resolve("gone"));
    assertThat(Index.check(folder)).singleElement().asString().contains("shard is missing");
    assertThatThrownBy(() -> Index.open(folder)).isInstanceOf(CorruptIndexException.class);
    Path list = folder.resolve("shards.jgem");
    byte[] whole = Files.readAllBytes(list);
    for (int at = 0; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 2;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at))) {
        Files.write(list, damaged);
        assertThat(Index.check(folder)).singleElement().asString().contains("shards.jgem");
      }
    }
  }
}
