package dev.jgem.capacity.internal.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.service.RecordedQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class OpenLoopTest {
  private final Traffic traffic =
      Traffic.poisson(List.of(new Traffic.Request(TokenVectors.of(), SearchOptions.defaults())));

  private static boolean stall(long millis) {
    for (long end = System.nanoTime() + millis * 1_000_000; System.nanoTime() < end; ) {
      LockSupport.parkNanos(1_000_000);
    }
    return false;
  }

  /**
   * A loop that waited for each answer would see one slow search in 300. The test asserts only
   * lower bounds, so a busy machine cannot fail it.
   */
  @Test
  void oneStallShowsInEverySearchThatItDelays() throws InterruptedException {
    AtomicBoolean first = new AtomicBoolean(true);
    LoadMeasurement result =
        new OpenLoop(traffic, 1, request -> first.getAndSet(false) && stall(400)).run(1000, 300);
    assertThat(result.latencyNanos().getTotalCount()).isEqualTo(300);
    assertThat(result.millis(50)).isGreaterThan(200);
  }

  @Test
  void searchesThatNeverRanCountToo() throws InterruptedException {
    LoadMeasurement result = new OpenLoop(traffic, 1, request -> stall(1200)).run(1000, 50);
    assertThat(result.unserved()).isGreaterThanOrEqualTo(49);
    assertThat(result.millis(1)).isGreaterThan(900);
    assertThat(result.meetsP99(1e9)).isFalse();
  }

  @Test
  void aJournalKeepsItsBurstsAtAnyRateAndLosesLongSilences() {
    Traffic recorded =
        Traffic.recorded(
            LongStream.of(0, 1, 1, 3600)
                .mapToObj(
                    second ->
                        new RecordedQuery(
                            Instant.ofEpochSecond(second),
                            Duration.ZERO,
                            TokenVectors.of(),
                            SearchOptions.defaults()))
                .toList());
    assertThat(recorded.rate()).isEqualTo(0.5);
    assertThat(LongStream.range(0, 6).map(number -> recorded.dueNanos(number, 5) / 100_000_000))
        .containsExactly(0L, 1L, 1L, 6L, 8L, 9L);
  }
}
