package dev.jgem.capacity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CapacityPlannerTest {
  private static final List<Storage> F16 = List.of(Storage.F16);

  private final CapacityPlanner planner =
      CapacityPlanner.of(1_000_000, 100, 16).withMachineMemoryBytes(64_000_000_000L);

  @TempDir Path temp;

  @Test
  void plannedSizeIsThatOfABuild() throws IOException {
    CapacityPlan plan =
        CapacityPlanner.of(1000, RandomVectors.TOKENS, RandomVectors.DIMENSIONS)
            .withIdBytes(4)
            .planSizes(Storage.F16);
    try (Index index = RandomVectors.index(temp.resolve("index"), 1000, IndexOptions.defaults())) {
      assertThat(plan.tokens()).isEqualTo(index.info().tokens());
      assertThat(plan.diskBytes()).isCloseTo(index.info().diskBytes(), withinPercentage(5));
    }
    assertThat(plan.performance()).isEmpty();
  }

  @Test
  void eachSettingChangesACopy() {
    CapacityPlan plain = planner.planSizes(Storage.F16);
    CapacityPlan larger =
        planner.withMetadataBytes(1000).withIdBytes(116).withQueryTokens(8).planSizes(Storage.F16);
    assertThat(larger.diskBytes() - plain.diskBytes())
        .isCloseTo(1_100_000_000L, withinPercentage(5));
    assertThat(planner.withMachineMemoryBytes(1_000_000_000).planSizes(Storage.F16).shards())
        .isGreaterThan(1);
    assertThat(planner.planSizes(Storage.F16)).hasToString(plain.toString());
  }

  @Test
  void aCalibratedPlanHasTimesAndLeavesTheScratchFolderAsItWas() throws Exception {
    Path other = Files.writeString(temp.resolve("index"), "not the planner's");
    CapacityPlan plan =
        planner.withRate(100).withP99(Duration.ofMinutes(10)).plan(F16, temp).getFirst();
    CapacityPlan.Performance performance = plan.performance().orElseThrow();
    assertThat(performance.buildSeconds()).isPositive();
    assertThat(performance.p99Millis()).isGreaterThan(performance.meanMillis());
    assertThat(performance.meetsP99()).isTrue();
    assertThat(performance.cores()).isPresent();
    assertThat(plan.extrapolations()).anyMatch(phrase -> phrase.contains("128 dimensions"));
    assertThat(temp.toFile().listFiles()).containsExactly(other.toFile());
  }

  @Test
  void anInterruptEndsTheCalibrationAndRemovesItsFiles() throws InterruptedException {
    FutureTask<?> planning = new FutureTask<>(() -> planner.plan(F16, temp));
    Thread thread = Thread.ofPlatform().start(planning);
    while (temp.toFile().list().length == 0 && !planning.isDone()) {
      Thread.sleep(5);
    }
    thread.interrupt();
    assertThatThrownBy(() -> planning.get(1, TimeUnit.MINUTES))
        .hasCauseInstanceOf(InterruptedException.class);
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void badArgumentsAreRefusedByName() {
    refuses(() -> CapacityPlanner.of(0, 1, 1), "documents must be from 1 to 100000000000, not 0");
    refuses(() -> CapacityPlanner.of(1, Double.NaN, 1), "tokens per document");
    refuses(() -> CapacityPlanner.of(100_000_000_000L, 1000, 1), "total tokens");
    refuses(() -> CapacityPlanner.of(1, 1, 0), "dimensions");
    refuses(() -> planner.withQueryTokens(0), "query tokens");
    refuses(() -> planner.withIdBytes(0), "id bytes");
    refuses(() -> planner.withMetadataBytes(-1), "metadata bytes");
    refuses(() -> planner.withRate(Double.POSITIVE_INFINITY), "rate");
    refuses(() -> planner.withP99(Duration.ZERO), "p99");
    refuses(() -> planner.withMachineMemoryBytes(256), "memory bytes");
    refuses(() -> planner.plan(List.of(), temp), "storage mode");
    assertThatThrownBy(() -> planner.plan(F16, temp.resolve("absent")))
        .isInstanceOf(NoSuchFileException.class);
  }

  static void refuses(ThrowingCallable call, String message) {
    assertThatThrownBy(call)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
