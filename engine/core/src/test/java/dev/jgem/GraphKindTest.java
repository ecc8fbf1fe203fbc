package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests indexes with each kind of graph, changes of the kind, and the training pairs. */
class GraphKindTest {
  private static final int DIMENSIONS = 16;
  private static final SearchOptions GEM = SearchOptions.builder().strategy(Strategy.GEM).build();

  private final Corpus corpus = new Corpus(600, 16, DIMENSIONS, 1);
  private final List<TokenVectors> queries =
      Stream.generate(() -> corpus.text(8)).limit(20).toList();

  @TempDir Path folder;

  private static IndexOptions.Builder options(GraphKind graph) {
    return IndexOptions.builder()
        .graph(graph)
        .centroids(256)
        .degree(8)
        .efConstruction(24)
        .writeOptions(WriteOptions.builder().background(false).build());
  }

  private List<List<Hit>> hits(Index index) {
    return queries.stream().map(query -> index.search(query, 10).hits()).toList();
  }

  /** Returns every document's links and clusters. */
  private static List<Object> graphOf(Path index) throws IOException {
    try (OpenIndex open = OpenIndex.open(index)) {
      var graph = open.snapshot().graphParts();
      int[] links = new int[graph.links().slots()];
      return List.of(
          IntStream.range(0, open.snapshot().documents().count())
              .mapToObj(
                  d -> IntStream.of(links).limit(graph.links().copy(d, links)).boxed().toList())
              .toList(),
          HexFormat.of().formatHex(graph.memberships().segment().toArray(ValueLayout.JAVA_BYTE)));
    }
  }

  @Test
  void addedDocumentsAreEncodedAlikeOnAnyNumberOfThreads() throws IOException {
    List<Document> added =
        IntStream.range(0, 1500)
            .mapToObj(i -> new Document("new" + i, corpus.text(1 + i % 40)))
            .toList();
    List<String> encodings = new ArrayList<>();
    for (int threads : List.of(1, 3)) {
      WriteOptions writing = WriteOptions.builder().background(false).threads(threads).build();
      try (Index index =
          corpus.build(
              folder.resolve("on" + threads), options(GraphKind.NONE).writeOptions(writing))) {
        index.add(added.subList(0, 20));
        index.add(added.subList(20, added.size()));
      }
      try (OpenIndex open = OpenIndex.open(folder.resolve("on" + threads))) {
        FilePayloads files = open.commits().getFirst().payloads();
        encodings.add(
            HexFormat.of().formatHex(files.of(FileKind.CODES).toArray(ValueLayout.JAVA_BYTE))
                + HexFormat.of()
                    .formatHex(files.of(FileKind.RESIDUALS).toArray(ValueLayout.JAVA_BYTE)));
      }
    }
    assertThat(encodings.getLast()).isEqualTo(encodings.getFirst());
  }

  @Test
  void anIndexWithoutAGraphGivesTheSameHitsAndRefusesGem() throws IOException {
    try (Index with = corpus.build(folder.resolve("with"), options(GraphKind.FAST));
        Index without = corpus.build(folder.resolve("without"), options(GraphKind.NONE))) {
      for (Index index : List.of(with, without)) {
        index.add(new Document("new", queries.getFirst()));
        index.delete("d3");
      }
      assertThat(without.info().graph()).isEqualTo(GraphKind.NONE);
      assertThat(without.info().unlinkedDocuments()).isZero();
      assertThat(hits(without)).isEqualTo(hits(with));
      with.compact();
      without.compact();
      assertThat(hits(without)).isEqualTo(hits(with));
      assertThatThrownBy(() -> without.search(queries.getFirst(), GEM))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("without", "no graph", "jgem compact --graph fast");
      without.retrain();
    }
    assertThat(folder.resolve("without"))
        .isDirectoryNotContaining("glob:**/{graph,memberships,clusters,revisions}-*");
    assertThat(Index.check(folder.resolve("without"))).isEmpty();
  }

  @Test
  void theKindHoldsBeforeTheFirstTraining() throws IOException {
    try (Index index = Index.create(folder, DIMENSIONS, options(GraphKind.NONE).build())) {
      assertThatThrownBy(() -> index.search(queries.getFirst(), GEM))
          .hasMessageContaining("no graph");
      index.compact(GraphKind.PAPER);
      assertThat(index.search(queries.getFirst(), GEM).hits()).isEmpty();
      index.add(corpus.documents);
      index.maintain();
      assertThat(index.info().trained()).isTrue();
      assertThat(index.info().graph()).isEqualTo(GraphKind.PAPER);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FAST", "PAPER"})
  void aGraphThatIsAddedLaterOrRetrainedIsTheBuiltOneWithItsPairs(GraphKind graph)
      throws IOException {
    buildWithPairs(folder.resolve("built"), options(graph).threads(1)).close();
    List<Object> built = graphOf(folder.resolve("built"));
    corpus.build(folder.resolve("plain"), options(graph)).close();
    assertThat(graphOf(folder.resolve("plain"))).isNotEqualTo(built);

    Path later = folder.resolve("later");
    try (Index index = buildWithPairs(later, options(GraphKind.NONE).threads(3))) {
      List<List<Hit>> before = hits(index);
      index.compact(graph);
      assertThat(hits(index)).isEqualTo(before);
      assertThat(graphOf(later)).isEqualTo(built);
      index.retrain(GraphKind.NONE);
      index.retrain(graph);
      index.retrain();
      assertThat(graphOf(later)).isEqualTo(built);
    }
    assertThat(Index.check(later)).isEmpty();
  }

  /** Builds with enough pairs to learn the cut-offs from. Most of them also need a shortcut. */
  private Index buildWithPairs(Path target, IndexOptions.Builder options) throws IOException {
    try (IndexBuilder builder = Index.builder(target, DIMENSIONS, options.build())) {
      for (Document document : corpus.documents) {
        builder.add(document);
      }
      for (int pair = 0; pair < 450; pair++) {
        builder.addTrainingPair(queries.get(pair % queries.size()), "d" + pair);
      }
      return builder.build();
    }
  }

  @Test
  void aPairOutlastsAReplacementOfItsDocumentButNotADeletion() throws IOException {
    try (Index index = buildWithPairs(folder, options(GraphKind.NONE))) {
      long all = pairBytes();
      index.add(new Document("d7", corpus.text(5)));
      index.compact();
      assertThat(pairBytes()).isEqualTo(all);
      index.delete("d7");
      index.compact();
      assertThat(all - pairBytes()).isEqualTo(4 + "d7".length() + 8 * (4 + DIMENSIONS));
    }
  }

  private long pairBytes() throws IOException {
    try (OpenIndex open = OpenIndex.open(folder)) {
      return open.snapshot().shape().counts().pairBytes();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FAST", "PAPER"})
  void theWalkAloneFindsTheBestAfterAddsAndDeletes(GraphKind graph) throws IOException {
    List<Document> first = corpus.documents.subList(0, 450);
    try (Index index = Index.build(folder, DIMENSIONS, options(graph).build(), first.stream())) {
      index.add(corpus.documents.subList(450, 600));
      index.maintain();
      assertThat(index.info().unlinkedDocuments()).isZero();
      assertWalkFindsTheBest(index);
      List<Document> deleted = corpus.documents.subList(0, 100);
      index.delete(deleted.stream().map(Document::id).toList());
      deleted.clear();
      index.compact();
      assertThat(index.info().graph()).isEqualTo(graph);
      assertWalkFindsTheBest(index);
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  private void assertWalkFindsTheBest(Index index) {
    SearchOptions listing = GEM.toBuilder().clustersPerToken(4).ef(60).rerank(60).build();
    double recall = 0;
    for (TokenVectors query : queries) {
      List<Hit> hits = index.search(query, listing).hits();
      recall += Corpus.verify(hits, corpus.rank(query, Metric.COSINE), 10, 0.003) / queries.size();
    }
    assertThat(recall).isGreaterThan(0.9);
  }

  @Test
  void aTuningForGemWaitsWhileThereIsNoGraph() throws IOException {
    Tuning gem = new Tuning(Strategy.GEM, 1.5);
    try (Index index = corpus.build(folder, options(GraphKind.FAST))) {
      try (Batch batch = index.batch()) {
        batch.setTuning(gem);
        batch.commit();
      }
      index.compact(GraphKind.NONE);
      assertThat(index.tuning()).isEqualTo(Tuning.DEFAULT);
      assertThat(index.search(queries.getFirst(), 10).hits()).hasSize(10);
      try (Batch batch = index.batch()) {
        assertThatThrownBy(() -> batch.setTuning(gem)).hasMessageContaining("no graph");
      }
      index.compact(GraphKind.FAST);
      assertThat(index.tuning()).isEqualTo(gem);
    }
  }

  @Test
  void shardsRefuseGemIfOneHasNoGraph() throws IOException {
    Index.build(
            folder.resolve("a"),
            DIMENSIONS,
            options(GraphKind.FAST).build(),
            corpus.documents.stream().limit(300))
        .close();
    Index.build(
            folder.resolve("b"),
            DIMENSIONS,
            options(GraphKind.NONE).build(),
            corpus.documents.stream().skip(300))
        .close();
    Shards.publish(folder, List.of("a", "b"));
    try (Index index = Index.open(folder)) {
      assertThat(index.info().graph()).isEqualTo(GraphKind.NONE);
      assertThat(index.search(queries.getFirst(), 10).hits()).hasSize(10);
      assertThatThrownBy(() -> index.search(queries.getFirst(), GEM))
          .hasMessageContaining(folder.resolve("b") + " has no graph");
      try (Index shard = Index.openForWriting(folder.resolve("b"))) {
        shard.compact(GraphKind.PAPER);
      }
      index.refresh();
      assertThat(index.search(queries.getFirst(), GEM).hits()).hasSize(10);
    }
  }
}
