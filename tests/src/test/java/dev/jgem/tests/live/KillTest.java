package dev.jgem.tests.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Index;
import dev.jgem.IndexLockedException;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Reads an index while another process writes to it, and then kills the writer with SIGKILL. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(300)
class KillTest {
  private static final int KILLED = 128 + 9;

  @TempDir Path temp;

  private final Random random = new Random(1);

  @Test
  void whatWasAcknowledgedSurvivesAndBatchesAreWhole() throws Exception {
    Path folder = temp.resolve("index");
    Script.create(folder);
    try (Index follower = Index.open(folder)) {
      for (int round = 0; round < 10; round++) {
        int acknowledged = writeUntilKilled(folder, follower, temp.resolve("backup" + round));
        try (Index index = Index.open(folder)) {
          assertThat(EndlessWriter.assertWhole(index)).isBetween(acknowledged, acknowledged + 1);
        }
        assertThat(Index.check(folder)).isEmpty();
      }
    }
    Index.openForWriting(folder).close();
    assertThat(Folders.generations(folder)).hasSize(1);
  }

  private int writeUntilKilled(Path folder, Index follower, Path backup)
      throws IOException, InterruptedException {
    Process writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-Xmx96m",
                "-cp",
                System.getProperty("java.class.path"),
                EndlessWriter.class.getName(),
                folder.toString())
            .redirectError(temp.resolve("errors").toFile())
            .start();
    try (BufferedReader numbers = writer.inputReader(UTF_8)) {
      int acknowledged = 0;
      for (int left = 5 + random.nextInt(60); left > 0; left--) {
        acknowledged = Integer.parseInt(numbers.readLine());
        follower.refresh();
        assertThat(EndlessWriter.assertWhole(follower)).isGreaterThanOrEqualTo(acknowledged);
      }
      assertThatThrownBy(() -> Index.openForWriting(folder))
          .isInstanceOf(IndexLockedException.class)
          .hasMessageContainingAll(folder.toString(), "another writer");
      assertThat(Index.check(folder)).isEmpty();
      assertBackupIsWhole(follower, backup);
      Thread.sleep(random.nextInt(40));
      writer.toHandle().destroyForcibly();
      assertThat(writer.waitFor()).isEqualTo(KILLED);
      assertThat(temp.resolve("errors")).content().doesNotContain("Exception");
      return numbers.lines().mapToInt(Integer::parseInt).max().orElse(acknowledged);
    } finally {
      writer.destroyForcibly();
    }
  }

  private static void assertBackupIsWhole(Index follower, Path backup) throws IOException {
    follower.backup(backup);
    assertThat(Index.check(backup)).isEmpty();
    try (Index copy = Index.open(backup)) {
      assertThat(EndlessWriter.assertWhole(copy)).isEqualTo(EndlessWriter.lastNumber(follower));
    }
  }
}
