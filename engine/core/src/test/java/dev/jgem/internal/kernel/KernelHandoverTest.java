package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.KernelHandover.HEAD_START_NANOS;
import static dev.jgem.internal.kernel.KernelHandover.MAX_TURN_NANOS;
import static dev.jgem.internal.kernel.KernelHandover.PRACTICE_NANOS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Corpus;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.SearchStats;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks how the twins share the time, on a simulated clock, and that no result shows it. */
class KernelHandoverTest {
  /** A time so far below zero that the head start never ends. */
  private static final long ONLY_SCALAR = Long.MIN_VALUE / 2;

  @TempDir Path folder;

  /** The hits of a search, and the work of each stage, which any rounding may change. */
  private record Outcome(List<Hit> hits, List<Number> work) {}

  @AfterEach
  void leaveTheSimdKernelsInCharge() {
    KernelHandover.skip();
  }

  @ParameterizedTest
  @CsvSource({"10000, 500000", "10000, 1000"})
  void theTwinsShareTheTimeEquallyAfterTheHeadStart(long scalarCall, long simdCall) {
    KernelHandover handover = new KernelHandover();
    long now = 0;
    while (handover.nextTurn(now)) {
      now += scalarCall;
    }
    assertThat(now).isEqualTo(HEAD_START_NANOS);

    long scalarTime = 0;
    now += simdCall;
    while (now < HEAD_START_NANOS + 3 * PRACTICE_NANOS) {
      boolean scalar = handover.nextTurn(now);
      scalarTime += scalar ? scalarCall : 0;
      now += scalar ? scalarCall : simdCall;
    }
    assertThat(scalarTime).isCloseTo(PRACTICE_NANOS, within(scalarCall + simdCall));
  }

  @Test
  void idleTimeHardlyUsesUpTheHeadStart() {
    KernelHandover handover = new KernelHandover();
    for (long call = 1; call < HEAD_START_NANOS / MAX_TURN_NANOS; call++) {
      assertThat(handover.nextTurn(call * 3_600_000_000_000L)).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"COSINE, F16, 24", "L2, F32, 131", "DOT, COMPACT, 33"})
  void aSearchIsTheSameAtEveryStageOfTheHandover(Metric metric, Storage storage, int dimensions)
      throws IOException {
    Corpus corpus = new Corpus(600, 16, dimensions, 1);
    List<TokenVectors> queries = IntStream.of(1, 9, 17, 32, 45).mapToObj(corpus::text).toList();
    try (Index index =
        corpus.build(
            folder, IndexOptions.builder().metric(metric).storage(storage).centroids(256))) {
      KernelHandover.skip();
      List<Outcome> simd = search(index, queries);
      KernelHandover.SHARED.restart(ONLY_SCALAR);
      assertThat(search(index, queries)).isEqualTo(simd);
      KernelHandover.SHARED.restart(HEAD_START_NANOS);
      assertThat(search(index, queries)).isEqualTo(simd);
    }
  }

  private static List<Outcome> search(Index index, List<TokenVectors> queries) {
    List<Outcome> outcomes = new ArrayList<>();
    for (Strategy strategy : Strategy.values()) {
      // Setting ef keeps so small an index from being scanned exactly.
      SearchOptions options = SearchOptions.builder().strategy(strategy).ef(60).build();
      for (TokenVectors query : queries) {
        SearchResult result = index.search(query, options);
        SearchStats stats = result.stats();
        assertThat(stats.rescored()).isPositive();
        outcomes.add(
            new Outcome(
                result.hits(), List.of(stats.candidates(), stats.rescored(), stats.reranked())));
      }
    }
    return outcomes;
  }
}
