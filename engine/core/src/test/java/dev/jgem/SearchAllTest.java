package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Checks {@link Index#searchAll} against single searches and brute force. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SearchAllTest {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final Corpus CORPUS = new Corpus(1200, 24, 24, 1);
  private static final List<TokenVectors> QUERIES =
      Stream.iterate(0, i -> i + 1).limit(40).map(i -> CORPUS.text(1 + i)).toList();
  private static final SearchOptions DEFAULTS = SearchOptions.defaults();
  private static final SearchOptions PATIENT =
      SearchOptions.builder().timeout(Duration.ofDays(1)).build();

  @TempDir static Path folder;
  @TempDir Path temp;

  @BeforeAll
  static void build() throws IOException {
    CORPUS.build(folder, IndexOptions.builder()).close();
  }

  private static List<List<Hit>> hits(List<SearchResult> results) {
    return results.stream().map(SearchResult::hits).toList();
  }

  private static List<List<Hit>> oneByOne(Index index, SearchOptions options) {
    return QUERIES.stream().map(query -> index.search(query, options).hits()).toList();
  }

  private static Index openWithOneHelper() throws IOException {
    assumeTrue(CORES > 1);
    return Index.open(folder, ServingOptions.builder().helperThreads(1).build());
  }

  /** Holds every searching thread in a listener until two have arrived, and returns the threads. */
  private static Set<Thread> meet(Index index) {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    CompletableFuture<Boolean> met = new CompletableFuture<>();
    index.addListener(
        (query, options, result) -> {
          if (threads.add(Thread.currentThread()) && threads.size() > 1) {
            met.complete(true);
          }
          met.join();
        });
    return threads;
  }

  @Test
  void eachResultIsThatOfASingleSearchOnOneThread() throws IOException {
    List<SearchOptions> all = new ArrayList<>(Corpus.strategies(7, Effort.FAST));
    all.add(SearchOptions.builder().filter(Filter.ids(List.of("d1", "d5", "d9"))).build());
    try (Index index = Index.open(folder)) {
      for (SearchOptions options : all) {
        List<SearchResult> results =
            index.searchAll(QUERIES, options.toBuilder().threads(4).build());
        assertThat(hits(results)).isEqualTo(oneByOne(index, options));
        assertThat(results).allMatch(result -> result.stats().threads() == 1 && !result.partial());
      }
      SearchOptions exact = SearchOptions.builder().effort(Effort.EXACT).build();
      for (int size = 0; size <= 3; size++) {
        List<SearchResult> results = index.searchAll(QUERIES.subList(0, size), exact);
        assertThat(results).hasSize(size);
        for (int i = 0; i < size; i++) {
          List<Hit> truth = CORPUS.rank(QUERIES.get(i), Metric.COSINE);
          assertThat(Corpus.verify(results.get(i).hits(), truth, 10, 0.01)).isEqualTo(1);
        }
      }
    }
  }

  @Test
  void shardsAreSearchedAsOneIndex() throws IOException {
    for (int shard = 0; shard < 2; shard++) {
      Stream<Document> documents = CORPUS.documents.stream().skip(50L * shard).limit(50);
      Index.build(temp.resolve("s" + shard), 24, IndexOptions.defaults(), documents).close();
    }
    Shards.publish(temp, List.of("s0", "s1"));
    try (Index index = Index.open(temp)) {
      assertThat(hits(index.searchAll(QUERIES, DEFAULTS))).isEqualTo(oneByOne(index, DEFAULTS));
    }
  }

  @Test
  void aBadQueryIsRefusedByItsPositionBeforeAnyWork() throws IOException {
    List<TokenVectors> queries = new ArrayList<>(QUERIES);
    queries.set(31, TokenVectors.of(new float[] {1, 2}));
    queries.set(35, TokenVectors.of());
    List<Object> heard = new CopyOnWriteArrayList<>();
    try (Index index = Index.open(folder)) {
      index.addListener(
          new SearchListener() {
            @Override
            public void onSearch(TokenVectors query, SearchOptions options, SearchResult result) {
              heard.add(result);
            }

            @Override
            public void onFailure(TokenVectors query, SearchOptions options, RuntimeException e) {
              heard.add(query);
            }
          });
      assertThatThrownBy(() -> index.searchAll(queries, DEFAULTS))
          .isInstanceOf(InvalidInputException.class)
          .hasMessage("query at position 31: it has 2 dimensions, the index 24");
      assertThat(heard).containsExactly(queries.get(31));
    }
  }

  @Test
  void listenersHearEachQueryOnceAndTheHelperEndsWithTheIndex() throws IOException {
    List<TokenVectors> heard = new CopyOnWriteArrayList<>();
    Set<Thread> threads;
    try (Index index = openWithOneHelper()) {
      threads = meet(index);
      index.addListener((query, options, result) -> heard.add(query));
      index.searchAll(QUERIES, DEFAULTS);
      assertThat(heard).containsExactlyInAnyOrderElementsOf(QUERIES);
      for (int i = 0; i < 20; i++) {
        index.searchAll(QUERIES.subList(0, 3), DEFAULTS);
      }
    }
    assertThat(threads).hasSize(2).filteredOn(Thread::isAlive).containsOnly(Thread.currentThread());
  }

  @Test
  void theAuditorIsOfferedEachQuery() throws IOException, InterruptedException {
    RecallAuditOptions all = RecallAuditOptions.builder().searchShare(1).coreShare(1).build();
    try (Index index = Index.open(folder);
        RecallAuditor auditor = RecallAuditor.start(index, all)) {
      index.searchAll(QUERIES.subList(0, 5), DEFAULTS);
      while (auditor.report().estimates().stream().mapToLong(RecallEstimate::audits).sum() < 5) {
        Thread.sleep(1);
      }
    }
  }

  @Test
  void eitherLimitKeepsABatchOnTheCallingThread() throws IOException {
    for (ServingOptions.Builder serving :
        List.of(
            ServingOptions.builder().helperThreads(0),
            ServingOptions.builder().maxConcurrentSearches(1))) {
      Set<Thread> threads = ConcurrentHashMap.newKeySet();
      try (Index index = Index.open(folder, serving.build())) {
        index.addListener((query, options, result) -> threads.add(Thread.currentThread()));
        assertThat(index.searchAll(QUERIES, DEFAULTS)).hasSameSizeAs(QUERIES);
      }
      assertThat(threads).containsOnly(Thread.currentThread());
    }
  }

  @Test
  void concurrentBatchesAndSearchesShareTwoPermits() throws IOException {
    ServingOptions two = ServingOptions.builder().maxConcurrentSearches(2).build();
    try (Index index = Index.open(folder, two)) {
      List<List<Hit>> expected = oneByOne(index, DEFAULTS);
      List<CompletableFuture<List<List<Hit>>>> batches = new ArrayList<>();
      for (int i = 0; i < 6; i++) {
        batches.add(
            CompletableFuture.supplyAsync(
                () -> hits(index.searchAll(QUERIES, DEFAULTS)), Thread::startVirtualThread));
      }
      assertThat(oneByOne(index, DEFAULTS)).isEqualTo(expected);
      assertThat(batches).allMatch(batch -> batch.join().equals(expected));
    }
  }

  @Test
  void aTimeoutAppliesToEachQueryAndLetsAnInterruptEndTheBatch() throws IOException {
    try (Index index = Index.open(folder)) {
      SearchOptions late = SearchOptions.builder().timeout(Duration.ZERO).build();
      assertThat(index.searchAll(QUERIES, late))
          .hasSameSizeAs(QUERIES)
          .allMatch(SearchResult::partial);
      Thread.currentThread().interrupt();
      List<SearchResult> cut = index.searchAll(QUERIES, PATIENT);
      List<SearchResult> whole = index.searchAll(QUERIES, DEFAULTS);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(cut).hasSameSizeAs(QUERIES).allMatch(r -> r.partial() && r.hits().isEmpty());
      assertThat(hits(whole))
          .isEqualTo(oneByOne(index, DEFAULTS))
          .isEqualTo(hits(index.searchAll(QUERIES, PATIENT)));
    }
  }

  @Test
  void listenersOnEveryThreadMayCloseTheIndexWhichEndsTheBatch() throws Exception {
    Index index = openWithOneHelper();
    Set<Thread> threads = meet(index);
    AtomicInteger searched = new AtomicInteger();
    index.addListener(
        (query, options, result) -> {
          searched.incrementAndGet();
          index.close();
        });
    assertThatThrownBy(() -> index.searchAll(QUERIES, DEFAULTS))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("is closed");
    assertThat(searched).hasValue(2);
    assertThatThrownBy(() -> index.searchAll(List.of(), DEFAULTS))
        .hasMessageContaining("is closed");
    threads.remove(Thread.currentThread());
    threads.iterator().next().join();
  }

  @Test
  void aQuerySeesTheWritesBeforeItsOwnStart() throws IOException {
    try (Index index = Index.create(temp, 24, IndexOptions.defaults())) {
      index.add(CORPUS.documents.subList(0, 3));
      CompletableFuture<Boolean> started = new CompletableFuture<>();
      CompletableFuture<Boolean> written = new CompletableFuture<>();
      index.addListener(
          (query, options, result) -> {
            started.complete(true);
            written.join();
          });
      List<TokenVectors> queries = Collections.nCopies(CORES + 5, QUERIES.getFirst());
      CompletableFuture<List<SearchResult>> batch =
          CompletableFuture.supplyAsync(
              () -> index.searchAll(queries, DEFAULTS), Thread.ofPlatform()::start);
      started.join();
      index.delete("d0");
      index.compact();
      written.complete(true);
      assertThat(batch.join()).anyMatch(result -> result.hits().size() == 3);
      assertThat(batch.join().subList(CORES, CORES + 5)).allMatch(r -> r.hits().size() == 2);
    }
  }
}
