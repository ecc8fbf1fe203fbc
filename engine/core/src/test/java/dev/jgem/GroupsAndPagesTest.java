package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares groups, pages, thresholds and lists with brute force, on one index and on shards. */
class GroupsAndPagesTest {
  private static final int DOCUMENTS = 2400;
  private static final int QUERIES = 15;
  private static final float TOLERANCE = 1e-3f;
  private static final Corpus CORPUS = new Corpus(DOCUMENTS, 20, 24, 5);
  private static final Map<String, Document> BY_ID = new LinkedHashMap<>();
  private static final List<TokenVectors> TEXTS = new ArrayList<>();
  private static final Map<TokenVectors, List<Hit>> RANKINGS = new HashMap<>();

  @TempDir static Path folder;

  @BeforeAll
  static void build() throws IOException {
    for (int i = 0; i < QUERIES; i++) {
      TEXTS.add(CORPUS.text(8));
      RANKINGS.put(TEXTS.getLast(), CORPUS.rank(TEXTS.getLast(), Metric.COSINE));
    }
    // One file holds the best 60 hits of every query, and every eleventh document has no file.
    Set<String> crowd =
        RANKINGS.values().stream()
            .flatMap(hits -> hits.stream().limit(60))
            .map(Hit::id)
            .collect(Collectors.toSet());
    for (int i = 0; i < DOCUMENTS; i++) {
      Document document = CORPUS.documents.get(i);
      Map<String, Object> fields = new HashMap<>(Map.of("n", i));
      if (crowd.contains(document.id())) {
        fields.put("file", "crowd");
      } else if (i % 11 != 0) {
        fields.put("file", i % 7 == 0 ? List.of("f" + i % 200, "other") : "f" + i % 200);
      }
      BY_ID.put(document.id(), document.withMetadata(fields));
    }
    List<Document> all = List.copyOf(BY_ID.values());
    IndexOptions options =
        IndexOptions.builder().storage(Storage.F32).centroids(512).graph(GraphKind.NONE).build();
    Index.build(folder.resolve("one"), 24, options, all.stream()).close();
    Index.build(folder.resolve("shards/a"), 24, options, all.stream().limit(1500)).close();
    Index.build(folder.resolve("shards/b"), 24, options, all.stream().skip(1500)).close();
    Shards.publish(folder.resolve("shards"), List.of("a", "b"));
  }

  private static Object groupOf(Hit hit) {
    return BY_ID.get(hit.id()).metadata().getOrDefault("file", hit.id());
  }

  private static List<String> ids(List<Hit> hits) {
    return hits.stream().map(Hit::id).toList();
  }

  private static List<Hit> bestGroups(List<Hit> ranking, int skipped, int k, int size) {
    return ranking.stream()
        .collect(
            Collectors.groupingBy(
                GroupsAndPagesTest::groupOf, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .skip(skipped)
        .limit(k)
        .flatMap(group -> group.stream().limit(size))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"one, 1", "one, 3", "shards, 1", "shards, 3"})
  void groupsAreFoundEvenIfOneHoldsAllTheBestHits(String name, int size) throws IOException {
    try (Index index = Index.open(folder.resolve(name))) {
      double recall = 0;
      for (TokenVectors query : TEXTS) {
        SearchOptions.Builder options = SearchOptions.builder().groupBy("file", size);
        List<String> truth = ids(bestGroups(RANKINGS.get(query), 0, 10, size));
        List<Hit> hits = index.search(query, options.build()).hits();
        assertThat(hits.stream().map(GroupsAndPagesTest::groupOf).distinct()).hasSize(10);
        recall += (double) ids(hits).stream().filter(truth::contains).count() / truth.size();
        assertThat(ids(index.search(query, options.effort(Effort.EXACT).build()).hits()))
            .isEqualTo(truth);
        assertThat(ids(index.search(query, options.offset(10).build()).hits()))
            .isEqualTo(ids(bestGroups(RANKINGS.get(query), 10, 10, size)));
      }
      assertThat(recall / QUERIES).isGreaterThan(0.95);
    }
  }

  @ParameterizedTest
  @CsvSource({"one, false", "shards, false", "one, true", "shards, true"})
  void pagesOfARoughSearchNeitherRepeatNorSkipAHit(String name, boolean grouped)
      throws IOException {
    try (Index index = Index.open(folder.resolve(name))) {
      TokenVectors query = TEXTS.getFirst();
      SearchOptions.Builder options =
          SearchOptions.builder().k(50).effortLevel(-2).filter(Filter.atLeast("n", 900));
      if (grouped) {
        options.groupBy("file", 1);
      }
      Function<Hit, Object> key = grouped ? GroupsAndPagesTest::groupOf : Hit::id;
      List<Object> seen = new ArrayList<>();
      for (int offset = 0; offset == seen.size(); offset += 50) {
        index.search(query, options.offset(offset).build()).hits().stream()
            .map(key)
            .forEach(seen::add);
      }
      assertThat(seen).doesNotHaveDuplicates();
      assertThat(Set.copyOf(seen))
          .isEqualTo(
              RANKINGS.get(query).stream()
                  .filter(hit -> Integer.parseInt(hit.id().substring(1)) >= 900)
                  .map(key)
                  .collect(Collectors.toSet()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"one", "shards"})
  void aThresholdKeepsTheHitsThatReachItAndSavesWork(String name) throws IOException {
    try (Index index = Index.open(folder.resolve(name))) {
      int found = 0;
      long plainWork = 0;
      long limitedWork = 0;
      for (TokenVectors query : TEXTS) {
        SearchOptions.Builder options = SearchOptions.builder().k(100).normalize(true);
        plainWork += index.search(query, options.build()).stats().reranked();
        List<Hit> best =
            index
                .search(query, options.build().toBuilder().effort(Effort.EXACT).build())
                .hits()
                .subList(0, 8);
        assertThat(best.getFirst().score())
            .isCloseTo(RANKINGS.get(query).getFirst().score() / 8, within(TOLERANCE));
        SearchResult limited =
            index.search(query, options.minScore(best.getLast().score()).build());
        assertThat(best).containsAll(limited.hits());
        found += limited.hits().size();
        limitedWork += limited.stats().reranked();
        assertThat(index.search(query, options.effort(Effort.EXACT).build()).hits())
            .isEqualTo(best);
        assertThat(index.search(query, SearchOptions.builder().minScore(9).build()).hits())
            .isEmpty();
      }
      assertThat(found).isGreaterThan((int) (0.95 * 8 * QUERIES));
      assertThat(limitedWork).isLessThan(plainWork / 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"one", "shards"})
  void documentsLikeAStoredOneLeaveItOut(String name) throws IOException {
    try (Index index = Index.open(folder.resolve(name))) {
      SearchOptions exact = SearchOptions.builder().effort(Effort.EXACT).build();
      List<Hit> truth = CORPUS.rank(BY_ID.get("d2000").vectors(), Metric.COSINE);
      assertThat(ids(index.searchLike("d2000", exact).hits())).isEqualTo(ids(truth.subList(1, 11)));
      assertThatThrownBy(() -> index.searchLike("none", exact))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("none");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"one", "shards"})
  void listsCountAndPageByAFilter(String name) throws IOException {
    try (Index index = Index.open(folder.resolve(name))) {
      Filter filter = Filter.equalTo("file", "crowd");
      List<String> truth =
          BY_ID.values().stream()
              .filter(document -> "crowd".equals(document.metadata().get("file")))
              .map(Document::id)
              .toList();
      List<String> paged = new ArrayList<>();
      for (int offset = 0; offset < truth.size() + 70; offset += 70) {
        paged.addAll(index.ids(filter, offset, 70));
      }
      assertThat(paged).isEqualTo(truth);
      assertThat(index.count(filter)).isEqualTo(truth.size());
      assertThat(index.metadata("d2399")).contains(BY_ID.get("d2399").metadata());
    }
  }

  @Test
  void theNewOptionsSurviveTheirTextForm() {
    SearchOptions options =
        SearchOptions.builder()
            .offset(3)
            .groupBy("a, \"b\" c", 2)
            .normalize(true)
            .minScore(-0.25f)
            .filter(Filter.parse("a = 1"))
            .build();
    assertThat(SearchOptions.parse(options.toString())).hasToString(options.toString());
    assertThat(options.toString()).contains("offset=3", "min=-0.25");
  }

  @Test
  void equalFiltersAreEqual() {
    Filter built = Filter.and(Filter.equalTo("a", 1), Filter.not(Filter.ids(List.of("x", "y"))));
    assertThat(built)
        .isEqualTo(Filter.parse("a = 1 AND NOT id IN ('y', 'x')"))
        .hasSameHashCodeAs(Filter.parse(built.toString()))
        .isNotEqualTo(Filter.parse("a = '1' AND NOT id IN ('y', 'x')"));
  }
}
