package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Checks when maintenance runs, and what searches find before and after it. */
class MaintenanceTest {
  private final Corpus corpus = new Corpus(4000, 24, 24, 1);
  private final List<String> steps = new ArrayList<>();
  private final WriteOptions manual =
      WriteOptions.builder()
          .background(false)
          .listener((step, done, total) -> steps.add(step))
          .build();

  @TempDir Path folder;

  private Index buildOf(int count) throws IOException {
    return Index.build(
        folder,
        24,
        IndexOptions.builder().degree(8).writeOptions(manual).build(),
        corpus.documents.stream().limit(count));
  }

  private boolean maintenanceRetrains(Index index) throws IOException {
    steps.clear();
    index.maintain();
    return steps.contains("refining centroids");
  }

  private double recall(Index index, SearchOptions.Builder options) {
    double sum = 0;
    for (int i = 0; i < 40; i++) {
      TokenVectors query = corpus.text(8);
      List<Hit> truth = index.search(query, options.effort(Effort.EXACT).build()).hits();
      sum +=
          index.search(query, options.effort(Effort.BALANCED).build()).hits().stream()
                  .filter(truth::contains)
                  .count()
              / 10.0;
    }
    return sum / 40;
  }

  private void assertFindsWell(Index index) {
    for (Strategy strategy : Strategy.values()) {
      assertThat(recall(index, SearchOptions.builder().strategy(strategy)))
          .as("%s", strategy)
          .isGreaterThan(0.94);
    }
  }

  @Test
  @Timeout(120)
  void anEmptyIndexTrainsItselfInTheBackground() throws Exception {
    try (Index index = Index.create(folder, 24, IndexOptions.defaults())) {
      index.add(corpus.documents.subList(0, 100));
      index.maintain();
      assertThat(index.info().trained()).isFalse();
      index.add(corpus.documents.subList(100, 1500));
      while (!index.info().trained()) {
        Thread.sleep(20);
      }
      assertThat(index.info().documents()).isEqualTo(1500);
    }
  }

  @Test
  void newDocumentsAreFoundBeforeLinkingAfterItAndAfterARepair() throws IOException {
    try (Index index = buildOf(3400)) {
      index.add(corpus.documents.subList(3400, 4000));
      assertThat(index.info().unlinkedDocuments()).isEqualTo(600);
      assertFindsWell(index);
      assertThat(maintenanceRetrains(index)).isFalse();
      assertThat(index.info().unlinkedDocuments()).isZero();
      SearchOptions walk = SearchOptions.builder().k(1).strategy(Strategy.GEM).ef(30).build();
      assertThat(
              corpus.documents.subList(3400, 4000).stream()
                  .filter(
                      d -> index.search(d.vectors(), walk).hits().getFirst().id().equals(d.id())))
          .hasSizeGreaterThan(590);

      index.delete(IntStream.range(0, 4000).filter(i -> i % 5 < 2).mapToObj(i -> "d" + i).toList());
      assertFindsWell(index);
      long before = index.info().diskBytes();
      assertThat(maintenanceRetrains(index)).isFalse();
      assertThat(index.info().deletedDocuments()).isZero();
      assertThat(index.info().diskBytes()).isLessThan(before * 7 / 10);
      assertFindsWell(index);
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void growthAndShrinkingRetrain() throws IOException {
    try (Index index = buildOf(1500)) {
      int centroids = index.info().centroids();
      index.add(corpus.documents.subList(1500, 4000));
      assertThat(maintenanceRetrains(index)).isTrue();
      assertThat(index.info().centroids()).isGreaterThan(centroids);
      index.delete(index.ids().subList(20, 4000));
      index.maintain();
      assertThat(index.info().trained()).isFalse();
      assertThat(index.ids()).hasSize(20);
    }
  }

  @Test
  void driftRetrainsLongBeforeGrowthWould() throws IOException {
    try (Index index = buildOf(3000)) {
      index.add(
          new Corpus(700, 24, 24, 2)
              .documents.stream().map(d -> new Document("other" + d.id(), d.vectors())).toList());
      assertThat(maintenanceRetrains(index)).isTrue();
      assertThat(maintenanceRetrains(index)).isFalse();
    }
  }

  @Test
  void filtersOfEverySelectivityKeepTheirRecall() throws IOException {
    try (Index index = buildOf(4000)) {
      for (int every : new int[] {2, 3, 20, 200}) {
        Filter filter =
            Filter.ids(IntStream.range(0, 4000 / every).mapToObj(i -> "d" + i * every).toList());
        for (Strategy strategy : Strategy.values()) {
          assertThat(recall(index, SearchOptions.builder().filter(filter).strategy(strategy)))
              .as("%s, one in %s", strategy, every)
              .isGreaterThan(0.94);
        }
      }
    }
  }
}
