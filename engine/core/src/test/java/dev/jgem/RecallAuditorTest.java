package dev.jgem;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.index.ReaderView;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class RecallAuditorTest {
  private static final Corpus CORPUS = new Corpus(1500, 24, 24, 1);
  private static final List<TokenVectors> QUERIES =
      IntStream.range(0, 40).mapToObj(_ -> CORPUS.text(8)).toList();
  private static final TokenVectors QUERY = QUERIES.getFirst();

  /** Options that miss many hits, because they score only ten documents exactly. */
  private static final SearchOptions STARVED =
      SearchOptions.builder().ef(10).rerank(10).clustersPerToken(1).build();

  /** Each query's ranking by brute force in doubles, which shares no code with the engine. */
  private static final Map<TokenVectors, List<Hit>> RANKINGS = new HashMap<>();

  private static final Logger LOG = Logger.getLogger("dev.jgem");

  @TempDir static Path folder;
  @TempDir Path temp;

  private final List<String> warnings = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void build() throws IOException {
    CORPUS.documents.replaceAll(d -> d.withMetadata(Map.of("even", d.id().hashCode() % 2 == 0)));
    CORPUS.build(folder, IndexOptions.builder().storage(Storage.F32)).close();
  }

  @BeforeEach
  void captureTheLog() {
    LOG.setFilter(entry -> !warnings.add(entry.getMessage()));
  }

  @AfterEach
  void nothingFailedOrIsLeftRunning() {
    LOG.setFilter(null);
    assertThat(warnings).noneMatch(warning -> warning.contains("failed"));
    assertThat(auditorThreads()).isEmpty();
  }

  private static List<Thread> auditorThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("jgem-recall-auditor"))
        .toList();
  }

  private static RecallAuditOptions.Builder everySearch() {
    return RecallAuditOptions.builder().searchShare(1).coreShare(1);
  }

  private static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      assertThat(Thread.currentThread().isInterrupted()).as("timed out").isFalse();
      LockSupport.parkNanos(200_000);
    }
  }

  private static long settled(RecallAuditor auditor) {
    RecallReport report = auditor.report();
    return report.audits() + report.dropped();
  }

  /** Searches, and waits until the search has been audited or dropped. */
  private static List<Hit> audited(
      Index index, RecallAuditor auditor, TokenVectors query, SearchOptions options) {
    long before = settled(auditor);
    List<Hit> hits = index.search(query, options).hits();
    await(() -> settled(auditor) > before);
    return hits;
  }

  /** Audits one search, and then holds the auditor's thread until the result is completed. */
  private static CompletableFuture<Boolean> pause(Index index, RecallAuditor auditor) {
    CompletableFuture<Boolean> resume = new CompletableFuture<>();
    auditor.addListener(_ -> resume.completeOnTimeout(true, 60, SECONDS).join());
    audited(index, auditor, QUERY, SearchOptions.builder().effort(Effort.FAST).build());
    return resume;
  }

  /** Returns the recall of ten hits against the ranking by brute force. */
  private static double trueRecall(TokenVectors query, List<Hit> hits, boolean evenOnly) {
    Set<String> best =
        RANKINGS.computeIfAbsent(query, _ -> CORPUS.rank(query, Metric.COSINE)).stream()
            .map(Hit::id)
            .filter(id -> !evenOnly || id.hashCode() % 2 == 0)
            .limit(10)
            .collect(Collectors.toSet());
    return hits.stream().filter(hit -> best.contains(hit.id())).count() / 10.0;
  }

  /** Audits every query, and returns their true mean recall. */
  private static double auditAll(Index index, RecallAuditor auditor, SearchOptions options) {
    boolean evenOnly = options.filter().isPresent();
    return QUERIES.stream()
        .mapToDouble(query -> trueRecall(query, audited(index, auditor, query, options), evenOnly))
        .average()
        .orElseThrow();
  }

  private static RecallEstimate lastEstimate(RecallAuditor auditor) {
    return auditor.report().estimates().getLast();
  }

  private Index writableCopy() throws IOException {
    try (Index original = Index.open(folder)) {
      original.backup(temp.resolve("copy"));
    }
    return Index.openForWriting(
        temp.resolve("copy"), WriteOptions.builder().background(false).build());
  }

  @Test
  void itMeasuresTheTrueRecallWarnsOnceAndSeesARecovery() throws IOException {
    try (Index index = Index.open(folder);
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().window(40).build())) {
      assertThat(auditor.report().estimates()).isEmpty();
      double truth = auditAll(index, auditor, STARVED);
      RecallEstimate low = lastEstimate(auditor);
      assertThat(low.recall()).isCloseTo(truth, within(1e-9)).isLessThan(0.85);
      assertThat(truth).isStrictlyBetween(low.lowerBound(), low.upperBound());
      assertThat(low.exactAudits()).isEqualTo(40);
      assertThat(low.belowAim()).isTrue();
      assertThat(warnings)
          .singleElement()
          .asString()
          .contains(folder.toString(), "effort level 1.0", "below the aim of 0.95");

      truth = auditAll(index, auditor, SearchOptions.builder().ef(1500).rerank(1500).build());
      assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9));
      assertThat(lastEstimate(auditor).belowAim()).isFalse();
      assertThat(auditor.report().audits()).isEqualTo(80);
      assertThat(auditor.report().busyNanos()).isPositive();
      assertThat(warnings).hasSize(1);
    }
  }

  @Test
  void aFilterAppliesToTheAuditAndDecidesWhetherItIsExact() throws IOException {
    try (Index index = Index.open(folder)) {
      RecallAuditOptions options =
          everySearch().window(40).maxExactTokens(index.info().tokens() * 3 / 4).build();
      try (RecallAuditor auditor = RecallAuditor.start(index, options)) {
        Filter even = Filter.equalTo("even", true);
        double truth = auditAll(index, auditor, STARVED.toBuilder().filter(even).build());
        assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9));
        assertThat(lastEstimate(auditor).exactAudits()).isEqualTo(40);

        truth = auditAll(index, auditor, STARVED);
        assertThat(lastEstimate(auditor).recall()).isBetween(truth - 1e-9, truth + 0.02);
        assertThat(lastEstimate(auditor).exactAudits()).isZero();

        audited(index, auditor, QUERY, SearchOptions.builder().effortLevel(3.5).build());
        assertThat(auditor.report().dropped()).isEqualTo(1);
      }
    }
  }

  @Test
  void shardsAreAuditedAsOneIndex() throws IOException {
    IndexOptions options = IndexOptions.builder().storage(Storage.F32).centroids(256).build();
    Index.build(temp.resolve("a"), 24, options, CORPUS.documents.stream().limit(700)).close();
    Index.build(temp.resolve("b"), 24, options, CORPUS.documents.stream().skip(700)).close();
    Shards.publish(temp, List.of("a", "b"));
    try (Index index = Index.open(temp);
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      double truth = auditAll(index, auditor, STARVED);
      assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9)).isLessThan(1);
    }
  }

  @Test
  void eachAimHasItsOwnEstimateAndATuningSetsTheDefault() throws IOException {
    try (Index index = writableCopy();
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      try (Batch batch = index.batch()) {
        batch.setTuning(new Tuning(Strategy.AUTO, 1.55));
        batch.commit();
      }
      for (String options : List.of("k=10", "strategy=scan", "effort=fast", "effort=accurate")) {
        audited(index, auditor, QUERY, SearchOptions.parse(options));
      }
      assertThat(auditor.report().estimates())
          .extracting(RecallEstimate::effortLevel, RecallEstimate::aim)
          .containsExactly(tuple(0.0, 0.9), tuple(1.0, 0.95), tuple(1.5, 0.9776), tuple(2.0, 0.99));
      assertThat(warnings).isEmpty();
    }
  }

  @Test
  void tiesAndFewMatchesAreNoMisses() throws IOException {
    try (Index index = writableCopy();
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      index.add(IntStream.range(0, 50).mapToObj(i -> new Document("twin" + i, QUERY)).toList());
      assertThat(audited(index, auditor, QUERY, SearchOptions.builder().rerank(10).build()))
          .allMatch(hit -> hit.id().startsWith("twin"));
      Filter three = Filter.ids(List.of("d1", "d2", "d3"));
      audited(
          index,
          auditor,
          QUERY,
          SearchOptions.builder().k(Integer.MAX_VALUE).filter(three).build());
      assertThat(lastEstimate(auditor).audits()).isEqualTo(2);
      assertThat(lastEstimate(auditor).recall()).isEqualTo(1);
    }
  }

  @Test
  void writesBetweenASearchAndItsAuditChangeNothing() throws IOException {
    try (Index index = writableCopy();
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      CompletableFuture<Boolean> resume = pause(index, auditor);
      List<TokenVectors> queries = QUERIES.subList(0, 10);
      List<String> returned = new ArrayList<>();
      double truth = 0;
      for (TokenVectors query : queries) {
        float[][] rows = query.toArray();
        List<Hit> hits = index.search(TokenVectors.of(rows), STARVED).hits();
        rows[0][0] = Float.NaN;
        truth += trueRecall(query, hits, false) / 10;
        hits.forEach(hit -> returned.add(hit.id()));
      }
      index.delete(returned);
      index.add(
          IntStream.range(0, 10).mapToObj(i -> new Document("new" + i, queries.get(i))).toList());
      index.searchExact(QUERY, 10);
      resume.complete(true);
      await(() -> settled(auditor) == 11);
      assertThat(lastEstimate(auditor).audits()).isEqualTo(10);
      assertThat(lastEstimate(auditor).recall()).isCloseTo(truth, within(1e-9));
    }
  }

  @Test
  void anAuditCanGoBackToAnEarlierCommitUntilItIsCancelled() throws IOException {
    try (Index index = writableCopy()) {
      SearchRunner searches = index.searches();
      ReaderView view = searches.engine.enter();
      searches.engine.leave(view);
      List<SampledSearch> samples = new ArrayList<>();
      for (int commit = 0; commit < 3; commit++) {
        List<Hit> best = index.searchExact(QUERY, 11).hits();
        // Without the best document, exactly one of ten hits is missing.
        samples.addFirst(
            new SampledSearch(
                QUERY, STARVED, best.subList(1, 11), view, searches.contextOf(view.commits())));
        index.delete(best.getFirst().id());
      }
      ReferenceSearch reference = new ReferenceSearch(searches.engine, Long.MAX_VALUE);
      assertThat(samples.stream().map(reference::measure))
          .containsOnly(new ReferenceSearch.Outcome(0.9, true));
      reference.cancel();
      assertThat(reference.measure(samples.getFirst())).isNull();
      reference.releaseSearcher();
    }
  }

  @Test
  void aFullQueueAndReplacedFilesDropSearches() throws IOException {
    try (Index writer = writableCopy();
        Index index = Index.open(temp.resolve("copy"));
        RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
      CompletableFuture<Boolean> resume = pause(index, auditor);
      QUERIES.forEach(query -> index.search(query, 10));
      assertThat(auditor.report().dropped()).isEqualTo(40 - 16);
      writer.delete("d0");
      writer.compact();
      assertThat(index.refresh()).isTrue();
      resume.complete(true);
      await(() -> auditor.report().dropped() == 40);
      audited(index, auditor, QUERY, SearchOptions.defaults());
      assertThat(auditor.report().audits()).isEqualTo(2);
    }
  }

  /** These searches score every document, so any miss would come from comparing two commits. */
  @Test
  void perfectSearchesStayPerfectAmidWritesCompactionAndClose() throws IOException {
    SearchOptions perfect = SearchOptions.parse("strategy=scan ef=5000 rerank=5000");
    AtomicBoolean closing = new AtomicBoolean();
    List<CompletableFuture<Void>> callers = new ArrayList<>();
    RecallAuditor auditor;
    try (Index index = writableCopy()) {
      auditor = RecallAuditor.start(index, everySearch().window(100_000).build());
      Runnable caller =
          () -> {
            try {
              while (true) {
                index.search(QUERY, perfect);
              }
            } catch (IllegalStateException e) {
              assertThat(closing).isTrue();
            }
          };
      for (int i = 0; i < 2; i++) {
        callers.add(CompletableFuture.runAsync(caller, Thread.ofPlatform()::start));
      }
      for (int round = 0; round < 12; round++) {
        long audits = auditor.report().audits();
        index.add(new Document("new" + round, QUERY));
        index.delete("new" + (round - 3));
        if (round == 5) {
          index.compact();
        }
        await(() -> auditor.report().audits() > audits);
      }
      closing.set(true);
    }
    callers.forEach(CompletableFuture::join);
    assertThat(lastEstimate(auditor).recall()).isEqualTo(1);
    assertThat(warnings).isEmpty();
  }

  @Test
  void auditsAreRecordedAsAuditsAndOnlyOfCompleteApproximateSearches() throws IOException {
    AtomicInteger heard = new AtomicInteger();
    double truth;
    try (Recording recording = new Recording();
        Index index = Index.open(folder)) {
      recording.start();
      index.addListener((_, _, _) -> heard.incrementAndGet());
      try (RecallAuditor auditor = RecallAuditor.start(index, everySearch().build())) {
        index.searchExact(QUERY, 10);
        index.rerank(QUERY, List.of("d1"));
        index.search(QUERY, SearchOptions.builder().timeout(Duration.ZERO).build());
        index.search(QUERY, SearchOptions.builder().filter(Filter.exists("none")).build());
        index.searches().unobserved(QUERY, SearchOptions.defaults());
        truth = trueRecall(QUERY, audited(index, auditor, QUERY, STARVED), false);
        await(() -> auditorThreads().getFirst().getState() == Thread.State.WAITING);
        assertThat(settled(auditor)).isEqualTo(1);
      }
      recording.dump(temp.resolve("events.jfr"));
    }
    Map<String, List<RecordedEvent>> events =
        RecordingFile.readAllEvents(temp.resolve("events.jfr")).stream()
            .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
    assertThat(heard).hasValue(5);
    assertThat(events.get("dev.jgem.Search")).hasSize(5);
    assertThat(events.get("dev.jgem.RecallAudit")).hasSize(1);
    RecordedEvent audit = events.get("dev.jgem.RecallAudit").getFirst();
    assertThat(audit.getString("index")).isEqualTo(folder.toString());
    assertThat(audit.getDouble("searchRecall")).isEqualTo(truth);
    assertThat(audit.getDouble("recall")).isEqualTo(truth);
    assertThat(audit.getDouble("lowerBound")).isLessThan(audit.getDouble("upperBound"));
    assertThat(audit.getDouble("aim")).isEqualTo(0.95);
    assertThat(audit.getBoolean("exact")).isTrue();
  }

  @Test
  void onlyTheStatedShareOfSearchesIsPicked() throws IOException {
    try (Index index = Index.open(folder);
        RecallAuditor auditor =
            RecallAuditor.start(index, everySearch().searchShare(0.1).build())) {
      for (int i = 0; i < 1000; i++) {
        index.search(QUERY, STARVED);
      }
      await(() -> settled(auditor) >= 40);
      assertThat(settled(auditor)).isLessThan(170);
    }
  }

  @Test
  void anIndexHasOneAuditorWhichAListenerMayClose() throws IOException, InterruptedException {
    RecallAuditOptions options = everySearch().build();
    Index index = Index.open(folder);
    RecallAuditor.start(index, options).close();
    RecallAuditor auditor = RecallAuditor.start(index, options);
    assertThatThrownBy(() -> RecallAuditor.start(index, options)).hasMessageContaining("already");
    Thread thread = auditorThreads().getFirst();
    auditor.addListener(_ -> List.of().getFirst());
    auditor.addListener(_ -> assertThat(1).isZero());
    auditor.addListener(_ -> index.close());
    index.search(QUERY, 10);
    thread.join();
    assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("listener threw"));
    assertThatThrownBy(() -> RecallAuditor.start(index, options)).hasMessageContaining("closed");
    auditor.close();
    assertThat(auditor.report().audits()).isEqualTo(1);
  }

  @Test
  void optionsOutOfRangeAreRefused() {
    RecallAuditOptions.Builder builder = RecallAuditOptions.builder();
    for (double share : new double[] {0, -1, 1.01, Double.NaN}) {
      assertThatThrownBy(() -> builder.searchShare(share))
          .isInstanceOf(InvalidInputException.class);
      assertThatThrownBy(() -> builder.coreShare(share)).isInstanceOf(InvalidInputException.class);
    }
    assertThatThrownBy(() -> builder.window(0)).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> builder.maxExactTokens(-1)).isInstanceOf(InvalidInputException.class);
  }
}
