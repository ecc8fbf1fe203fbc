package dev.jgem.tests.stress;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs this package's jcstress tests briefly. {@code -Djcstress.millis} makes them run longer. */
class StressTest {
  @Test
  void noForbiddenOutcomeOccurs(@TempDir Path folder) throws IOException, InterruptedException {
    Assumptions.assumeTrue(Runtime.getRuntime().availableProcessors() >= 2, "races need two cores");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), "org.openjdk.jcstress.Main"));
    command.addAll(List.of("-m", "quick", "-c", "2", "-sc", "false", "-af", "NONE", "-v"));
    command.addAll(List.of("-iters", "3", "-time", System.getProperty("jcstress.millis", "200")));
    command.addAll(List.of("-jvmArgs", "-XX:-TieredCompilation"));
    Path log = folder.resolve("log");
    Process jcstress =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jcstress.waitFor(10, TimeUnit.MINUTES)).isTrue();
    } finally {
      jcstress.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(jcstress.exitValue()).as(output).isZero();
    assertThat(output)
        .contains(
            "Failed tests: No matches.",
            "Error tests: No matches.",
            "All remaining tests: 8 matching");
  }
}
