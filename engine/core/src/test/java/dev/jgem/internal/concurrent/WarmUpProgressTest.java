package dev.jgem.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class WarmUpProgressTest {
  private static final long ROUND_NANOS = 100_000_000;

  @Test
  void endsSoonAfterTheCompilerFallsQuiet() {
    assertThat(rounds(round -> 50, round -> round < 10 ? 1 : 0.1)).isEqualTo(13);
  }

  @Test
  void aShortPauseOfTheCompilerIsNoEnd() {
    assertThat(rounds(round -> 50, round -> round % 3 == 0 ? 1 : 0)).isEqualTo(21);
  }

  @Test
  void aQuietCompilerBesideFewSearchesIsNoEnd() {
    assertThat(rounds(round -> 2, round -> 0)).isEqualTo(21);
  }

  @Test
  void inABusyProcessItEndsTwoSecondsAfterTheLastProgress() {
    assertThat(rounds(round -> round < 15 ? 5 : 50, round -> Double.POSITIVE_INFINITY))
        .isEqualTo(36);
  }

  @Test
  void endlessProgressEndsAtTheLimit() {
    assertThat(rounds(round -> 1 << (round / 15), round -> 1)).isEqualTo(300);
  }

  @Test
  void theLoadCountsTheWorkOfOtherThreads() throws InterruptedException {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    OtherThreadsLoad load = new OtherThreadsLoad();
    Runnable work =
        () -> {
          while (threads.getCurrentThreadCpuTime() < 2 * ROUND_NANOS) {
            Thread.onSpinWait();
          }
        };
    Thread.ofPlatform().start(work).join();
    assertThat(load.measure()).isFinite().isGreaterThan(1);
  }

  @Test
  void aVirtualThreadNeverSeesAQuietProcess() throws ExecutionException, InterruptedException {
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      assertThat(threads.submit(() -> new OtherThreadsLoad().measure()).get()).isInfinite();
    }
  }

  /** Returns the number of rounds that a warm-up takes, given the searches and load of each. */
  private static int rounds(IntUnaryOperator searches, IntToDoubleFunction load) {
    WarmUpProgress progress = new WarmUpProgress();
    int round = 0;
    for (; !progress.isFinished(); round++) {
      progress.addRound(ROUND_NANOS, searches.applyAsInt(round), load.applyAsDouble(round));
    }
    return round;
  }
}
