package dev.jgem;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An index with known rankings, and the helpers that the tests of {@link RecallAuditor} share. */
@Timeout(180)
abstract class RecallAuditorTestBase {
  static final Corpus CORPUS = new Corpus(1500, 24, 24, 1);
  static final List<TokenVectors> QUERIES =
      IntStream.range(0, 40).mapToObj(_ -> CORPUS.text(8)).toList();
  static final TokenVectors QUERY = QUERIES.getFirst();

  /** Options that miss many hits, because they score only ten documents exactly. */
  static final SearchOptions STARVED =
      SearchOptions.builder().ef(10).rerank(10).clustersPerToken(1).build();

  /** Each query's ranking by brute force in doubles, which shares no code with the engine. */
  private static final Map<TokenVectors, List<Hit>> RANKINGS = new HashMap<>();

  private static final Logger LOG = Logger.getLogger("dev.jgem");

  @TempDir static Path folder;
  @TempDir Path temp;

  final List<String> warnings = new CopyOnWriteArrayList<>();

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

  static List<Thread> auditorThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("jgem-recall-auditor"))
        .toList();
  }

  static RecallAuditOptions.Builder everySearch() {
    return RecallAuditOptions.builder().searchShare(1).coreShare(1);
  }

  static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      assertThat(Thread.currentThread().isInterrupted()).as("timed out").isFalse();
      LockSupport.parkNanos(200_000);
    }
  }

  /** Returns the number of picked searches that have been audited or dropped. */
  static long settled(RecallAuditor auditor) {
    RecallReport report = auditor.report();
    return report.audits() + report.dropped();
  }

  /** Searches, and waits until the search has been audited or dropped. */
  static List<Hit> audited(
      Index index, RecallAuditor auditor, TokenVectors query, SearchOptions options) {
    long before = settled(auditor);
    List<Hit> hits = index.search(query, options).hits();
    await(() -> settled(auditor) > before);
    return hits;
  }

  /**
   * Audits one search, and then blocks the auditor's thread until the returned future is completed.
   */
  static CompletableFuture<Boolean> pause(Index index, RecallAuditor auditor) {
    CompletableFuture<Boolean> resume = new CompletableFuture<>();
    auditor.addListener(_ -> resume.completeOnTimeout(true, 60, SECONDS).join());
    audited(index, auditor, QUERY, SearchOptions.builder().effort(Effort.FAST).build());
    return resume;
  }

  /** Returns the recall of ten hits against the ranking by brute force. */
  static double trueRecall(TokenVectors query, List<Hit> hits, boolean evenOnly) {
    Set<String> best =
        RANKINGS.computeIfAbsent(query, _ -> CORPUS.rank(query, Metric.COSINE)).stream()
            .map(Hit::id)
            .filter(id -> !evenOnly || id.hashCode() % 2 == 0)
            .limit(10)
            .collect(Collectors.toSet());
    return hits.stream().filter(hit -> best.contains(hit.id())).count() / 10.0;
  }

  /** Audits every query, and returns their true mean recall. */
  static double auditAll(Index index, RecallAuditor auditor, SearchOptions options) {
    boolean evenOnly = options.filter().isPresent();
    return QUERIES.stream()
        .mapToDouble(query -> trueRecall(query, audited(index, auditor, query, options), evenOnly))
        .average()
        .orElseThrow();
  }

  static RecallEstimate lastEstimate(RecallAuditor auditor) {
    return auditor.report().estimates().getLast();
  }

  Index writableCopy() throws IOException {
    try (Index original = Index.open(folder)) {
      original.backup(temp.resolve("copy"));
    }
    return Index.openForWriting(
        temp.resolve("copy"), WriteOptions.builder().background(false).build());
  }
}
