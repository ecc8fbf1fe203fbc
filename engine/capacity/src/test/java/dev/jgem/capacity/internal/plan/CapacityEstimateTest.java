package dev.jgem.capacity.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.GraphKind;
import dev.jgem.Storage;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CapacityEstimateTest {
  private static final CorpusShape MILLION =
      new CorpusShape(1_000_000, 100, 128, 16, 0, 32, GraphKind.FAST);
  private static final Calibration MACHINE = new Calibration(1, Map.of(Storage.F16, 1.0));

  private static CapacityEstimate plan(double p99Millis, double gigabytes) {
    return CapacityEstimate.of(
        MILLION,
        Storage.F16,
        new ServingTarget(1000, p99Millis, (long) (gigabytes * 1e9)),
        MACHINE);
  }

  @Test
  void shardsFollowMemoryAndThenTheP99() {
    assertThat(plan(100, 64).shards()).isEqualTo(1);
    assertThat(plan(100, 10).shards()).isEqualTo(4);
    CapacityEstimate quick = plan(7.3, 64);
    assertThat(quick.shards()).isGreaterThan(1);
    assertThat(quick.times().p99Millis()).isLessThanOrEqualTo(7.3);
    assertThat(quick.extrapolated()).anyMatch(reason -> reason.contains("network"));
    CapacityEstimate impossible = plan(0.5, 64);
    assertThat(impossible.times().meetsP99()).isFalse();
    assertThat(impossible.shards()).isEqualTo(1);
  }

  /** Compares the formula with a simulated queue, whose service times vary as search times do. */
  @ParameterizedTest
  @CsvSource({"1000, 10", "2000, 6.5", "2000, 16", "20000, 8"})
  void theCoresHoldTheP99WithLittleToSpare(double rate, double p99Millis) {
    int cores = (int) QueueingModel.cores(rate, 1.3, p99Millis);
    assertThat(simulatedP99(rate, cores)).isLessThan(p99Millis);
    assertThat(simulatedP99(rate, cores / 2)).isGreaterThan(p99Millis);
  }

  private static double simulatedP99(double rate, int cores) {
    SplittableRandom random = new SplittableRandom(1);
    double[] free = new double[cores];
    double[] latencies = new double[100_000];
    double now = 0;
    for (int i = 0; i < latencies.length; i++) {
      now += 1000 / rate * random.nextExponential();
      Arrays.sort(free);
      // The random factor is log-normal, with a mean of 1 and a p99 of 3.4.
      free[0] =
          Math.max(now, free[0]) + 1.3 * 1.25 * Math.exp(0.605 * random.nextGaussian() - 0.183);
      latencies[i] = free[0] - now;
    }
    Arrays.sort(latencies);
    return latencies[99_000];
  }
}
