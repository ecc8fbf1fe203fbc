package dev.jgem.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryJournalTest {
  private static final long SIZE = 2 << 20;

  @TempDir Path folder;

  private Path file;
  private Index index;

  @BeforeEach
  void open() throws IOException {
    file = folder.resolve("journal");
    index = Words.index(folder.resolve("index"), new Document("a", Words.encode("cats")));
  }

  @AfterEach
  void close() {
    index.close();
  }

  /** Records one search for each k in a range, so that k identifies the search. */
  private void record(int from, int to, int tokens) throws IOException {
    TokenVectors query = Words.encode("cats ".repeat(tokens).strip());
    try (QueryJournal journal = QueryJournal.start(index, file, SIZE)) {
      IntStream.range(from, to).forEach(k -> index.search(query, k));
      assertThat(journal.dropped()).isZero();
    }
  }

  private List<Integer> numbers() throws IOException {
    return RecordedQuery.readAll(file).stream().map(entry -> entry.options().k()).toList();
  }

  @Test
  void recordsTheQueryOptionsAndTimesOfASearch() throws IOException {
    SearchOptions options =
        SearchOptions.builder()
            .effort(Effort.FAST)
            .filter(Filter.equalTo("na\"me", "it's\né"))
            .build();
    SearchResult result;
    Instant before = Instant.now();
    try (QueryJournal _ = QueryJournal.start(index, file, SIZE)) {
      result = index.search(Words.encode("dogs bark"), options);
    }
    index.search(Words.encode("purr"), options);
    List<RecordedQuery> recorded = RecordedQuery.readAll(file);
    assertThat(recorded)
        .extracting(RecordedQuery::query)
        .containsExactly(Words.encode("dogs bark"));
    assertThat(recorded.getFirst().options()).hasToString(options.toString());
    assertThat(recorded.getFirst().latency().toNanos()).isEqualTo(result.stats().totalNanos());
    assertThat(recorded.getFirst().arrival()).isBetween(before, Instant.now());
  }

  @Test
  void keepsTheLatestSearchesWithinItsSizeAcrossRuns() throws IOException {
    record(1, 1500, 100);
    record(1500, 1510, 7);
    assertThat(Files.size(file)).isLessThanOrEqualTo(SIZE);
    List<Integer> kept = numbers();
    assertThat(kept)
        .hasSizeBetween(400, 1000)
        .isEqualTo(IntStream.range(1510 - kept.size(), 1510).boxed().toList());
  }

  @Test
  void aTornRecordLosesOnlyTheRestOfItsSegment() throws IOException {
    record(1, 4, 1);
    record(4, 5, 1);
    byte[] bytes = Files.readAllBytes(file);
    bytes[JournalLayout.UNIT_BYTES + 80] ^= 1;
    Files.write(file, bytes);
    assertThat(numbers()).containsExactly(1, 4);
  }

  @Test
  void whatCannotBeRecordedIsCountedOrRefused() throws IOException {
    QueryJournal journal = QueryJournal.start(index, file, SIZE);
    assertThatThrownBy(() -> QueryJournal.start(index, file, SIZE))
        .hasMessageContaining("another journal");
    index.search(
        Words.encode("cats"),
        SearchOptions.builder().filter(Filter.equalTo("a", "x".repeat(100_000))).build());
    journal.close();
    journal.close();
    assertThat(journal.dropped()).isEqualTo(1);
    assertThatThrownBy(() -> QueryJournal.start(index, file, 4 * SIZE))
        .hasMessageContaining("another size");
    assertThatThrownBy(() -> QueryJournal.start(index, file, 100)).hasMessageContaining("2 MiB");
    Path other = Files.writeString(folder.resolve("notes"), "mine");
    assertThatThrownBy(() -> QueryJournal.start(index, other, SIZE))
        .hasMessageContaining("not a query journal");
    assertThat(other).hasContent("mine");
  }

  @Test
  void anInterruptedCloseWritesEverythingWithoutSpinning() throws IOException {
    TokenVectors query = Words.encode("cats");
    QueryJournal journal = QueryJournal.start(index, file, SIZE);
    IntStream.rangeClosed(1, 200).forEach(k -> index.search(query, k));
    long waitsBefore = waits();
    Thread.currentThread().interrupt();
    journal.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(waits() - waitsBefore).isLessThan(10);
    assertThat(numbers()).hasSize(200);
  }

  /** Returns how often this thread has parked or waited, however briefly. */
  private static long waits() {
    return ManagementFactory.getThreadMXBean()
        .getThreadInfo(Thread.currentThread().threadId())
        .getWaitedCount();
  }
}
