package dev.jgem.capacity;

import static dev.jgem.capacity.CapacityPlannerTest.refuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.service.RecordedQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class LoadTestTest {
  private static final List<TokenVectors> QUERIES = RandomVectors.queries(3);

  private Index index;
  private LoadTest test;

  @BeforeEach
  void build(@TempDir Path temp) throws IOException {
    index = RandomVectors.index(temp.resolve("index"), 20, IndexOptions.defaults());
    test =
        LoadTest.of(index, QUERIES, SearchOptions.defaults())
            .withCallers(2)
            .withDuration(Duration.ofMillis(50));
  }

  @AfterEach
  void close() {
    index.close();
  }

  @Test
  void offersTheRateForTheDuration() throws InterruptedException {
    assertThat(test.measureThroughput()).isPositive();
    LoadTestResult result = test.run(400);
    assertThat(result.offeredRate()).isEqualTo(400);
    assertThat(result.achievedRate()).isBetween(0.0, 400.001);
    assertThat(result.searches()).isEqualTo(20);
    assertThat(result.meanMillis()).isPositive().isLessThanOrEqualTo(result.percentileMillis(100));
    assertThat(result.meetsP99(Duration.ofNanos(1))).isFalse();
    refuses(() -> result.percentileMillis(101), "percentile");
  }

  @Test
  void bisectionLowersTheRateWhileTheP99IsMissed() throws InterruptedException {
    assertThat(test.withDuration(Duration.ZERO).bisectRate(Duration.ofNanos(1), 6400))
        .extracting(LoadTestResult::offeredRate)
        .containsExactly(3200.0, 1600.0, 800.0, 400.0, 200.0, 100.0);
  }

  @Test
  void replaysAJournalInOrderOfArrivalWithItsOptions() throws InterruptedException {
    SearchOptions expired = SearchOptions.builder().timeout(Duration.ZERO).build();
    LoadTestResult result =
        LoadTest.ofJournal(
                index,
                List.of(
                    recorded(20, SearchOptions.defaults()),
                    recorded(0, expired),
                    recorded(10, SearchOptions.defaults())))
            .replay();
    assertThat(result.offeredRate()).isBetween(99.9, 100.1);
    assertThat(result.searches()).isEqualTo(3);
    assertThat(result.partialSearches()).isEqualTo(1);
    assertThatThrownBy(test::replay).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void anInterruptEndsALongMeasurement() throws InterruptedException {
    LoadTest endless = test.withDuration(Duration.ofHours(1));
    for (Callable<?> measurement :
        List.<Callable<?>>of(() -> endless.run(0.001), endless::measureThroughput)) {
      FutureTask<?> task = new FutureTask<>(measurement);
      Thread thread = Thread.ofPlatform().start(task);
      while (thread.getState() != Thread.State.WAITING && !task.isDone()) {
        Thread.sleep(5);
      }
      thread.interrupt();
      assertThatThrownBy(() -> task.get(1, TimeUnit.MINUTES))
          .hasCauseInstanceOf(InterruptedException.class);
    }
  }

  @Test
  void aFailedSearchStopsAllCallersAndIsRethrown() {
    index.close();
    assertThatThrownBy(() -> test.withDuration(Duration.ofHours(1)).run(0.001))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void badArgumentsAreRefusedByName() {
    SearchOptions options = SearchOptions.defaults();
    TokenVectors narrow = TokenVectors.of(new float[] {1, 2});
    refuses(() -> LoadTest.of(index, List.of(), options), "at least one query");
    refuses(() -> LoadTest.ofJournal(index, List.of()), "at least one query");
    refuses(() -> LoadTest.of(index, List.of(QUERIES.getFirst(), narrow), options), "position 1");
    refuses(() -> test.withCallers(0), "callers");
    refuses(() -> test.withDuration(Duration.ofDays(2)), "duration");
    refuses(() -> test.run(0), "rate");
    refuses(() -> test.bisectRate(Duration.ZERO, 100), "p99");
    refuses(() -> test.bisectRate(Duration.ofMillis(1), Double.NaN), "rate");
  }

  private static RecordedQuery recorded(long millis, SearchOptions options) {
    return new RecordedQuery(
        Instant.ofEpochMilli(millis), Duration.ZERO, QUERIES.getFirst(), options);
  }
}
