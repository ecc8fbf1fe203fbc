package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.index.ChangeTracker;
import dev.jgem.internal.index.ReaderView;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Checks timeouts, concurrency limits, helper threads, listeners, events and tuning. */
@Timeout(180)
class ServingTest {
  private static final Corpus CORPUS = new Corpus(1500, 24, 24, 1);
  private static final TokenVectors QUERY = CORPUS.text(12);

  @TempDir static Path folder;
  @TempDir Path temp;

  @BeforeAll
  static void build() throws IOException {
    CORPUS.build(folder, IndexOptions.builder()).close();
  }

  @Test
  void aSearchThatTimesOutAnywhereGivesExactScoresAndLeavesItsScratchClean() throws IOException {
    List<Hit> truth = CORPUS.rank(QUERY, Metric.COSINE);
    List<SearchOptions> all = new ArrayList<>(Corpus.strategies(10, Effort.BALANCED));
    all.add(SearchOptions.builder().effort(Effort.EXACT).build());
    all.add(
        SearchOptions.builder()
            .filter(
                Filter.not(Filter.ids(truth.stream().skip(10).limit(400).map(Hit::id).toList())))
            .build());
    Random random = new Random(1);
    try (Index index = Index.open(folder)) {
      for (SearchOptions options : all) {
        List<Hit> whole = index.search(QUERY, options).hits();
        int partialWithHits = 0;
        for (int i = 0; i < 300 || partialWithHits == 0; i++) {
          SearchResult uncut = index.search(QUERY, options);
          assertThat(uncut.hits()).isEqualTo(whole);
          Duration timeout = Duration.ofNanos(random.nextLong(2 * uncut.stats().totalNanos()));
          SearchResult result =
              index.search(
                  QUERY, options.toBuilder().timeout(timeout).threads(i % 10 == 0 ? 2 : 1).build());
          Corpus.verify(result.hits(), truth, result.partial() ? result.hits().size() : 10, 0.01);
          if (!result.partial() && result.stats().threads() == 1) {
            assertThat(result.hits()).isEqualTo(whole);
          }
          partialWithHits += result.partial() && !result.hits().isEmpty() ? 1 : 0;
        }
      }
    }
  }

  @Test
  void anInterruptEndsOnlyASearchThatHasATimeout() throws IOException {
    SearchOptions patient =
        SearchOptions.builder().timeout(Duration.ofSeconds(Long.MAX_VALUE)).build();
    try (Index index = Index.open(folder)) {
      Thread.currentThread().interrupt();
      SearchResult cut = index.search(QUERY, patient);
      SearchResult whole = index.search(QUERY, 10);
      index.warmUp();
      assertThat(Thread.interrupted()).isTrue();
      assertThat(cut.partial()).isTrue();
      assertThat(whole.partial()).isFalse();
      assertThat(index.search(QUERY, patient).hits()).hasSize(10).isEqualTo(whole.hits());
      SearchResult late =
          index.search(QUERY, SearchOptions.builder().timeout(Duration.ofMillis(-1)).build());
      assertThat(late.partial()).isTrue();
      assertThat(late.hits()).isEmpty();
    }
  }

  @Test
  void anIndexThatOutgrowsItsMemoryGivesTheSameHits() throws IOException {
    try (Index roomy = Index.open(folder);
        Index tight = Index.open(folder, ServingOptions.builder().memoryBytes(1).build())) {
      assertThat(tight.search(QUERY, 10).hits()).isEqualTo(roomy.search(QUERY, 10).hits());
    }
  }

  @Test
  void manyCallersShareAFewSearchers() throws IOException {
    SearchResources three = ServingOptions.builder().maxConcurrentSearches(3).build().resources;
    try (ChangeTracker tracker = ChangeTracker.open(folder, three)) {
      SearchRunner searches = new SearchRunner(tracker.index());
      List<Hit> expected = searches.observed(QUERY, SearchOptions.defaults()).hits();
      try (ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor();
          ExecutorService platform = Executors.newFixedThreadPool(40)) {
        List<CompletableFuture<SearchResult>> results =
            IntStream.range(0, 3000)
                .mapToObj(
                    i ->
                        CompletableFuture.supplyAsync(
                            () -> searches.observed(QUERY, SearchOptions.defaults()),
                            i % 4 == 0 ? platform : virtual))
                .toList();
        assertThat(results).allMatch(result -> result.join().hits().equals(expected));
      }
      ReaderView view = tracker.index().enter();
      int searchers = view.idleSearchers();
      tracker.index().leave(view);
      assertThat(searchers).isBetween(1, 3);
    }
  }

  @Test
  void aBusyIndexLendsNoHelperAndAFullOneTimesOut() throws IOException {
    int cores = Runtime.getRuntime().availableProcessors();
    SearchOptions two = SearchOptions.builder().threads(2).timeout(Duration.ofMinutes(1)).build();
    try (ChangeTracker tracker =
        ChangeTracker.open(
            folder, ServingOptions.builder().maxConcurrentSearches(cores).build().resources)) {
      SearchRunner searches = new SearchRunner(tracker.index());
      assertThat(searches.observed(QUERY, two).stats().threads()).isEqualTo(Math.min(2, cores));
      for (int other = 1; other < cores; other++) {
        tracker.index().admission.enter(0, false);
      }
      assertThat(searches.observed(QUERY, two).stats().threads()).isEqualTo(1);
      tracker.index().admission.enter(0, false);
      SearchResult refused =
          searches.observed(QUERY, two.toBuilder().timeout(Duration.ofMillis(5)).build());
      assertThat(refused.partial()).isTrue();
      assertThat(refused.stats().waitNanos()).isGreaterThanOrEqualTo(5_000_000);
    }
  }

  @Test
  void aHelperIdlesAsItIsToldAndThenSleeps() throws Exception {
    Assumptions.assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
    CompletableFuture<Thread> idler = new CompletableFuture<>();
    IdleStrategy telling =
        new IdleStrategy() {
          @Override
          public void idle(int work) {}

          @Override
          public void idle() {
            idler.complete(Thread.currentThread());
          }

          @Override
          public void reset() {}
        };
    try (Index index =
        Index.open(folder, ServingOptions.builder().idleStrategy(() -> telling).build())) {
      while (!idler.isDone()) {
        index.search(QUERY, SearchOptions.builder().threads(2).build());
      }
      assertThat(idler.join().getName()).isEqualTo("jgem-search-1");
      while (idler.join().getState() != Thread.State.WAITING) {
        Thread.sleep(1);
      }
    }
  }

  @Test
  void listenersSeeOnlyRealSearchesAndCannotBreakThem() throws IOException {
    List<Object> heard = new CopyOnWriteArrayList<>();
    SearchListener listener =
        new SearchListener() {
          @Override
          public void onSearch(TokenVectors query, SearchOptions options, SearchResult result) {
            heard.add(result);
            throw new IllegalStateException("planted");
          }

          @Override
          public void onFailure(
              TokenVectors query, SearchOptions options, RuntimeException failure) {
            heard.add(failure.getClass());
          }
        };
    try (Index index = Index.open(folder)) {
      index.addListener(listener);
      index.warmUp();
      SearchResult result =
          index.search(QUERY, SearchOptions.builder().strategy(Strategy.GEM).build());
      assertThatThrownBy(() -> index.search(TokenVectors.of(), 1)).hasMessageContaining("empty");
      index.removeListener(listener);
      assertThat(index.search(QUERY, 1).stats().visited()).isZero();
      assertThat(heard).containsExactly(result, InvalidInputException.class);
      SearchStats stats = result.stats();
      assertThat(stats.visited()).isPositive().isEqualTo(stats.candidates());
      assertThat(stats.totalNanos())
          .isGreaterThan(
              stats.tableNanos()
                  + stats.candidateNanos()
                  + stats.rescoreNanos()
                  + stats.rerankNanos());
    }
  }

  @Test
  void theFlightRecorderSeesSearchesCommitsAndRewrites() throws IOException {
    try (Recording recording = new Recording();
        Index index = Index.create(temp.resolve("index"), 24, IndexOptions.defaults())) {
      recording.start();
      index.warmUp();
      index.add(CORPUS.documents.subList(0, 5));
      index.retrain();
      index.search(QUERY, 3);
      recording.dump(temp.resolve("events.jfr"));
    }
    Map<String, RecordedEvent> events =
        RecordingFile.readAllEvents(temp.resolve("events.jfr")).stream()
            .filter(event -> event.getEventType().getName().startsWith("dev.jgem."))
            .collect(Collectors.toMap(event -> event.getEventType().getName(), event -> event));
    assertThat(events.get("dev.jgem.Commit").getInt("added")).isEqualTo(5);
    assertThat(events.get("dev.jgem.Rewrite").getBoolean("retrained")).isTrue();
    assertThat(events.get("dev.jgem.Search").getInt("hits")).isEqualTo(3);
    assertThat(events.get("dev.jgem.Search").getInt("reranked")).isEqualTo(5);
  }

  @Test
  void aTuningIsTheDefaultUntilAnEffortIsGiven() throws IOException {
    Tuning tuning = new Tuning(Strategy.GEM, -1.5);
    try (Index original = Index.open(folder)) {
      original.backup(temp.resolve("copy"));
    }
    try (Index reader = Index.open(temp.resolve("copy"));
        Index writer = Index.openForWriting(temp.resolve("copy"))) {
      try (Batch batch = writer.batch()) {
        assertThatThrownBy(() -> batch.setProperty("jgem.tuning", "x"))
            .hasMessageContaining("jgem's own");
        batch.setTuning(tuning);
        batch.commit();
      }
      writer.delete("d1");
      writer.compact();
      assertThat(reader.tuning()).isEqualTo(Tuning.DEFAULT);
      reader.refresh();
      assertThat(reader.tuning()).isEqualTo(tuning);
      assertThat(reader.properties()).isEmpty();
      Function<String, Integer> work =
          text -> reader.search(QUERY, SearchOptions.parse(text)).stats().candidates();
      assertThat(work.apply(""))
          .isEqualTo(work.apply("strategy=gem level=-1.5"))
          .isEqualTo(work.apply("strategy=gem"));
      assertThat(work.apply("effort=balanced"))
          .isEqualTo(work.apply("strategy=auto"))
          .isNotEqualTo(work.apply(""));
    }
  }

  @Test
  void optionsSurviveFormattingAndParsing() {
    String text =
        "k=3 level=0.25 strategy=gem threads=2 t=4 ef=5 rerank=6 timeout=PT0.002S metadata=true filter=\"a b\" IN ('filter=x')";
    assertThat(SearchOptions.parse(text).toBuilder().build()).hasToString(text);
    assertThat(SearchOptions.parse("effort=EXACT")).hasToString("k=10 effort=exact");
    for (String bad :
        List.of("k", "k=0", "level=9", "level=NaN", "timeout=2", "metadata=1", "speed=1")) {
      assertThatThrownBy(() -> SearchOptions.parse(bad))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining(bad);
    }
  }
}
