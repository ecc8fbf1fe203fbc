package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * Checks that a build that fails or is killed harms no existing index and blocks no later build.
 */
@DisabledOnOs(OS.WINDOWS)
class InterruptedBuildTest extends CommandFixture {
  private static final int KILLED = 128 + 9;

  @Test
  void aFailedBuildHarmsNoIndex() throws IOException {
    buildIndex();
    String before = search();
    List<Document> bad = Corpora.random("other", 200);
    bad.add(Corpora.filled("last", 1, Float.NaN));

    Jgem.fork("build", index, folder(bad)).refused("last");

    assertThat(search()).isEqualTo(before);
    Jgem.call("check", index).succeeded();
  }

  @Test
  void aKilledFirstBuildLeavesNoIndex() throws IOException {
    whileBuilding(() -> {});
    Jgem.call("info", index).refused(index.toString());

    buildIndex();
    assertThat(indexedDocuments()).isEqualTo(70);
    Jgem.call("check", index).succeeded();
  }

  @Test
  void aKilledRebuildHarmsNoIndexAndExcludesOthersOnlyWhileItLives() throws IOException {
    buildIndex();
    String before = search();
    Path three = folder(documents.subList(0, 3));

    whileBuilding(() -> Jgem.call("build", index, three).failed(1, index.toString()));

    assertThat(search()).isEqualTo(before);
    Jgem.call("check", index).succeeded();
    Jgem.call("build", index, three).succeeded();
    assertThat(indexedDocuments()).isEqualTo(3);
  }

  /**
   * Starts a long build in another process, runs {@code action} once the build has written its
   * documents, and then kills the build with SIGKILL.
   */
  private void whileBuilding(Runnable action) throws IOException {
    Path input = folder(Corpora.random("other", 20_000));
    Process build =
        Jgem.process("build", index, input, "--threads=1", "--ef-construction=4000").start();
    try (BufferedReader log = build.errorReader(UTF_8)) {
      assertThat(log.lines().dropWhile(line -> !line.startsWith("reading documents")).limit(2))
          .hasSize(2);
      action.run();
    } finally {
      build.destroyForcibly();
    }
    assertThat(build.onExit().join().exitValue()).isEqualTo(KILLED);
  }

  private String search() throws IOException {
    return Jgem.call("search", index, folder(queries)).succeeded();
  }
}
