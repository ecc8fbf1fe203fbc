package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the exit status and the message for bad usage, damage and failures to write output. */
class ExitStatusTest extends CommandFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "build", "search", "info", "check", "eval", "bench", "demo", "add", "delete", "compact",
        "backup", "export"
      })
  void everyCommandHasHelpAndAVersion(String command) {
    assertThat(Jgem.call("--help").succeeded()).contains(command);
    assertThat(Jgem.call(command, "--help").succeeded()).startsWith("Usage: jgem " + command);
    assertThat(Jgem.call(command, "--version").succeeded()).matches("jgem \\d+\\.\\d+\\S*\\R");
  }

  @Test
  void badUsageIsTwo() throws IOException {
    Jgem.fork().refused("Usage");
    Jgem.call("serach").refused("serach", "search");
    Jgem.call("search", index).refused("QUERIES");
    Jgem.call("search", index, temp, "--effort=max").refused("fast, balanced, accurate, exact");
    Jgem.call("search", index, temp, "-k", 0).refused("k must be at least 1");
    Jgem.call("build", index, folder(documents), "-M", 0).refused("degree");
    Jgem.call("build", index, temp.resolve("absent")).refused("absent", "no such file or folder");
    Jgem.call("info", index).refused(index.toString());
    Jgem.call("check", index).refused(index.toString());
  }

  @Test
  void verboseAddsTheStack() {
    assertThat(Jgem.call("info", index, "--verbose").err()).contains("\tat dev.jgem");
    assertThat(Jgem.call("--verbose", "info", index).err()).contains("\tat dev.jgem");
  }

  @Test
  void damageIsOneAndNamesTheFile() throws IOException {
    buildIndex();
    Path largest;
    try (Stream<Path> files = Files.walk(index).filter(Files::isRegularFile)) {
      largest = files.max(Comparator.comparingLong(file -> file.toFile().length())).orElseThrow();
    }
    String name = largest.getFileName().toString();
    byte[] bytes = Files.readAllBytes(largest);
    bytes[bytes.length / 2] ^= 1;
    Files.write(largest, bytes);

    Outcome check = Jgem.fork("check", index);
    check.failed(1, "failed the check");
    assertThat(check.out()).contains(name);

    Files.delete(largest);
    Jgem.call("search", index, folder(queries)).failed(1, name);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aClosedPipeEndsTheSearchQuietly() throws IOException {
    buildIndex();
    // Far more output than a pipe holds.
    Process search =
        Jgem.process("search", index, folder(Corpora.random("q", 500)), "-k70").start();
    assertThat(search.getInputStream().read()).isEqualTo('q');
    search.getInputStream().close();

    assertThat(new String(search.getErrorStream().readAllBytes(), UTF_8)).doesNotContain("jgem");
    assertThat(search.onExit().join().exitValue()).isZero();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsOne() throws IOException {
    buildIndex();
    Process info = Jgem.process("info", index).redirectOutput(new File("/dev/full")).start();
    Outcome.of(info).failed(1, "standard output");
  }
}
