package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.index.ReaderView;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Checks that an audit reads the commit that its search saw, whatever is written meanwhile. */
class RecallAuditorWritesTest extends RecallAuditorTestBase {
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
}
