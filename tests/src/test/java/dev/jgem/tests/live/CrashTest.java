package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.Seams;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import dev.jgem.internal.store.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Simulates a power loss or a disk failure at each disk operation (a "step") in turn, and checks
 * that the index keeps every acknowledged write and stays usable.
 */
class CrashTest {
  /** The engine's logger, which is silenced because it warns of every close that fails. */
  private static final Logger LOG = Logger.getLogger("dev.jgem");

  @TempDir Path temp;

  private final Texts texts = new Texts(2);
  private final Random random = new Random(3);

  /** The contents of the index after the last call that returned successfully. */
  private Model acknowledged = new Model();

  /** The contents that the index will have if the current call succeeds. */
  private Model attempted = acknowledged;

  @BeforeAll
  static void silenceWarnings() {
    LOG.setLevel(Level.SEVERE);
  }

  @AfterAll
  static void restoreWarnings() {
    LOG.setLevel(null);
  }

  private Path createEmptyIndex() throws IOException {
    Path folder = temp.resolve("index");
    Folders.delete(folder);
    Script.create(folder);
    acknowledged = new Model();
    attempted = acknowledged;
    return folder;
  }

  private static WriteOptions on(SimulatedDisk disk) {
    return Seams.writingTo(disk).background(false).threads(1).build();
  }

  @ParameterizedTest
  @EnumSource(Script.class)
  void aPowerLossAtAnyStepKeepsWhatWasAcknowledged(Script script) throws IOException {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    List<String> steps = cutPowerBeforeEachStep(disk);
    try (Index index = Index.openForWriting(folder, on(disk))) {
      for (Script.Step step : script.steps()) {
        attempted = step.after(acknowledged);
        step.call().on(index);
        acknowledged = attempted;
        assertSurvives(disk, 0, "after a call");
      }
    }
    assertSurvives(disk, 0, "after closing");
    assertThat(steps)
        .contains("sync log-1.jgem", "sync the folder", "write vectors-1.jgem")
        .anyMatch(step -> step.startsWith("rename"));
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 9})
  void aCommitOnEitherSideOfTheLongestRecordSurvives(int megabytes) throws IOException {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    disk.maxRecordBytes = Disk.SYSTEM.maxRecordBytes();
    Map<String, String> megabyte = Map.of("text", "x".repeat(1_000_000));
    List<Document> documents =
        texts.documents("d", megabytes).stream().map(d -> d.withMetadata(megabyte)).toList();
    try (Index index = Index.openForWriting(folder, on(disk))) {
      List<String> steps = new ArrayList<>();
      disk.failureRule =
          step -> {
            steps.add(step);
            return false;
          };
      index.add(documents);
      acknowledged.add(documents);
      assertThat(steps.stream().anyMatch(step -> step.startsWith("rename")))
          .isEqualTo(megabytes == 9);
      assertSurvives(disk, 0, "after the commit");
    }
  }

  @Test
  void aPowerLossDuringARebuildLeavesTheOldIndexOrTheNew() throws IOException {
    Path folder = createEmptyIndex();
    List<Document> documents = texts.documents("d", 20);
    SimulatedDisk disk = new SimulatedDisk(folder);
    attempted = new Model();
    attempted.add(documents);
    List<String> steps = cutPowerBeforeEachStep(disk);
    IndexOptions options =
        IndexOptions.builder()
            .metric(Metric.DOT)
            .storage(Storage.F32)
            .writeOptions(on(disk))
            .build();
    try (Index _ = Index.build(folder, Texts.DIMENSIONS, options, documents.stream())) {
      acknowledged = attempted;
      assertSurvives(disk, 0, "after the build");
    }
    assertThat(steps).contains("rename manifest-2.jgem", "delete ids-1.jgem");
  }

  private List<String> cutPowerBeforeEachStep(SimulatedDisk disk) {
    List<String> steps = new ArrayList<>();
    disk.failureRule =
        step -> {
          steps.add(step);
          for (double survival : new double[] {0, 0.5, 0.97}) {
            try {
              assertSurvives(disk, survival, "before step " + steps.size() + ", " + step);
            } catch (IOException e) {
              throw new AssertionError("before step " + steps.size() + ", " + step, e);
            }
          }
          return false;
        };
    return steps;
  }

  @ParameterizedTest
  @EnumSource(Script.class)
  void aFailureOfAnyStepLeavesTheIndexUsable(Script script) throws IOException {
    int reached = 0;
    // The disk fails either at one step only, or from that step until the call ends. The small
    // script is run both ways at every step. The large script is slow, so it alternates between the
    // two ways.
    while (failsAt(script, reached, reached % 2 == 0)
        && (script == Script.LARGE_WRITE || failsAt(script, reached, reached % 2 != 0))) {
      reached++;
    }
    assertThat(reached).isGreaterThan(30);
  }

  /**
   * Runs the script with a disk failure at step number {@code failing}, and returns whether the
   * script got as far as that step. If {@code lasts}, later steps of the same call fail too.
   */
  private boolean failsAt(Script script, int failing, boolean lasts) throws IOException {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    AtomicInteger count = new AtomicInteger();
    String when = "with a failure at step " + failing + (lasts ? " and after" : "");
    try (Index index = Index.openForWriting(folder, on(disk))) {
      disk.failureRule =
          step -> count.getAndIncrement() == failing || (lasts && count.get() > failing);
      for (Script.Step step : script.steps()) {
        attempted = step.after(acknowledged);
        try {
          step.call().on(index);
        } catch (IOException e) {
          assertThat(e).as(when).hasMessageStartingWith("simulated");
          assertHoldsAcknowledgedOrAttempted(index, when);
          assertSurvives(disk, 0.5, when);
          disk.failureRule = any -> false;
          step.call().on(index);
        }
        acknowledged = attempted;
        assertThat(acknowledged.isHeldBy(index)).as(when).isTrue();
      }
      assertSurvives(disk, 0, when);
    }
    assertSurvives(disk, 0, when + ", after closing");
    return count.get() > failing;
  }

  @Test
  void repeatingADeletionThatFailedLateMakesItDurable() throws IOException {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    List<Script.Step> steps = Script.LARGE_WRITE.steps();
    try (Index index = Index.openForWriting(folder, on(disk))) {
      steps.get(0).call().on(index);
      disk.failureRule = step -> step.equals("sync the folder");
      assertThatThrownBy(() -> steps.get(1).call().on(index)).isInstanceOf(IOException.class);
      disk.failureRule = step -> false;
      assertThat(index.delete("a1")).isFalse();
      acknowledged = steps.get(1).after(steps.get(0).after(acknowledged));
      attempted = acknowledged;
      assertSurvives(disk, 0, "after the repetition");
    }
  }

  @Test
  void aRetrainingThatFailsDoesNotHoldUpLinking() throws IOException {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    try (Index index = Index.openForWriting(folder, on(disk))) {
      index.add(texts.documents("a", 10));
      index.maintain();
      index.add(texts.documents("b", 50));
      disk.failureRule = step -> step.startsWith("write codebook");
      assertThatThrownBy(index::maintain).hasMessageContaining("codebook");
      assertThat(index.info().unlinkedDocuments()).isZero();
    }
  }

  @Test
  @Timeout(120)
  void aFullDiskFailsWritesAndBackgroundWorkUntilThereIsRoom() throws Exception {
    Path folder = createEmptyIndex();
    SimulatedDisk disk = new SimulatedDisk(folder);
    BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
    try (Index index =
        Index.openForWriting(folder, Seams.writingTo(disk).onFailure(failures::add).build())) {
      disk.failureRule = step -> step.equals("write codebook-2.jgem");
      List<Document> documents = texts.documents("d", 30);
      index.add(documents);
      acknowledged.add(documents);
      assertThat(failures.take()).hasMessage("simulated: cannot write codebook-2.jgem");

      disk.failureRule = step -> step.startsWith("write");
      assertThatThrownBy(() -> index.add(texts.document("more"))).isInstanceOf(IOException.class);
      assertThatThrownBy(() -> index.delete("d1")).isInstanceOf(IOException.class);
      assertThat(acknowledged.isHeldBy(index)).isTrue();
      assertThat(index.info().trained()).isFalse();

      disk.failureRule = step -> false;
      while (!index.info().trained()) {
        Thread.sleep(20);
      }
      assertThat(index.delete("d1")).isEqualTo(acknowledged.delete("d1"));
    }
    assertSurvives(disk, 0, "at the end");
  }

  /**
   * Simulates a power loss, and checks that the surviving files pass the index check and work for a
   * reader or a writer, chosen at random. {@code survival} is the probability that an unsynced
   * change survives.
   */
  private void assertSurvives(SimulatedDisk disk, double survival, String when) throws IOException {
    Path remains = temp.resolve("remains");
    Folders.delete(remains);
    disk.afterPowerLoss(remains, survival, random);
    if (random.nextBoolean()) {
      try (Index reader = Index.open(remains)) {
        assertHoldsAcknowledgedOrAttempted(reader, when);
      }
    } else {
      try (Index writer = Index.openForWriting(remains, on(new SimulatedDisk(remains)))) {
        assertHoldsAcknowledgedOrAttempted(writer, when);
        writer.add(texts.document("afterwards"));
      }
      assertThat(Folders.generations(remains)).as(when).hasSize(1);
    }
    assertThat(Index.check(remains)).as(when).isEmpty();
  }

  private void assertHoldsAcknowledgedOrAttempted(Index index, String when) {
    Model held = attempted.isHeldBy(index) ? attempted : acknowledged;
    assertThat(held.isHeldBy(index)).as(when).isTrue();
    TokenVectors query = texts.text(3);
    held.verify(index.search(query, 5).hits(), query, 5, d -> true);
  }
}
