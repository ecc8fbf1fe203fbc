package dev.jgem.internal.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecallStatisticsTest {
  /** A query either fails whole, or misses each of its ten hits independently. */
  private static RecallInterval simulate(
      Random random, int searches, double failureRate, double missRate) {
    RecallWindow window = new RecallWindow(searches);
    for (int search = 0; search < searches; search++) {
      long found = random.doubles(10).filter(draw -> draw >= missRate).count();
      window.add(random.nextDouble() < failureRate ? 0 : found / 10.0, true);
    }
    return window.interval();
  }

  @ParameterizedTest
  @CsvSource({"0, 0.05", "0.05, 0", "0.01, 0", "0.02, 0.03", "0.5, 0", "0, 0.7"})
  void eachBoundIsWrongAtMostOnceInForty(double failureRate, double missRate) {
    Random random = new Random(1);
    double truth = (1 - failureRate) * (1 - missRate);
    for (int searches : new int[] {1, 5, 30, 300}) {
      int tooHigh = 0;
      int tooLow = 0;
      for (int trial = 0; trial < 400; trial++) {
        RecallInterval interval = simulate(random, searches, failureRate, missRate);
        tooHigh += interval.lower() > truth ? 1 : 0;
        tooLow += interval.upper() < truth ? 1 : 0;
      }
      assertThat(Math.max(tooHigh, tooLow)).as("%d searches", searches).isLessThanOrEqualTo(10);
    }
  }

  @Test
  void theDefaultWindowShowsARecallThatIsThreePointsLow() {
    Random random = new Random(2);
    for (int trial = 0; trial < 50; trial++) {
      assertThat(simulate(random, 500, 0, 0.08).upper()).isLessThan(0.95);
    }
  }

  @Test
  void identicalRecallsStillLeaveDoubt() {
    assertThat(RecallInterval.of(Map.of(1.0, 100)).lower()).isCloseTo(0.945, within(0.001));
    assertThat(RecallInterval.of(Map.of(1.0, 500)).lower()).isCloseTo(0.989, within(0.001));
    assertThat(RecallInterval.of(Map.of(1.0, 500)).upper()).isEqualTo(1);
    assertThat(RecallInterval.of(Map.of(0.0, 100)).lower()).isZero();
    assertThat(RecallInterval.of(Map.of(0.0, 100)).upper()).isCloseTo(0.055, within(0.001));
    RecallInterval large = RecallInterval.of(Map.of(0.9, 100_000));
    assertThat(large.lower()).isStrictlyBetween(0.899, 0.9);
    assertThat(large.upper()).isStrictlyBetween(0.9, 0.901);
  }

  @Test
  void theWindowForgetsItsOldestAudits() {
    RecallWindow window = new RecallWindow(4);
    for (int i = 0; i < 13; i++) {
      window.add(i < 10 ? 0.2 : 1, i < 10);
    }
    assertThat(window.audits()).isEqualTo(4);
    assertThat(window.exactAudits()).isEqualTo(1);
    assertThat(window.interval().mean()).isCloseTo(0.8, within(1e-12));
  }

  @Test
  void aimsFollowFromTheNamedEfforts() {
    assertThat(DoubleStream.of(-2, -1, 0, 1, 1.5, 2, 3, 4).map(RecallAims::of).toArray())
        .containsExactly(0.6, 0.8, 0.9, 0.95, 0.9776, 0.99, 0.998, 0.9996);
    assertThat(DoubleStream.of(-0.0, -0.01, 0.7 + 0.1, 1.99).map(RecallAims::groupLevel).boxed())
        .containsExactly(0.0, -0.1, 0.8, 1.9);
  }

  @Test
  void tiesAreInterchangeableButHideNoBetterDocument() {
    assertThat(HitComparison.countFound(new float[] {5, 3}, new float[] {5, 3}, 2)).isEqualTo(2);
    assertThat(HitComparison.countFound(new float[] {3, 3}, new float[] {5, 3}, 2)).isEqualTo(1);
    assertThat(HitComparison.countFound(new float[] {3, 2}, new float[] {3, 3}, 2)).isEqualTo(1);
    assertThat(HitComparison.countFound(new float[] {2, 1}, new float[] {5, 3}, 2)).isZero();
  }

  @Test
  void aHitThatTheReferenceOverlookedCountsAsFound() {
    assertThat(HitComparison.countFound(new float[] {9, 5, 1}, new float[] {5, 4, 3}, 3))
        .isEqualTo(2);
  }
}
