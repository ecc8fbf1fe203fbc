package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The exit status of a command, and its standard output and standard error. */
record Outcome(int status, String out, String err) {
  /**
   * Waits for {@code process} to end. The time limit is only there to turn a hang into a failure.
   */
  static Outcome of(Process process) {
    CompletableFuture<String> out = drain(process.getInputStream());
    CompletableFuture<String> err = drain(process.getErrorStream());
    try {
      int status = process.onExit().orTimeout(5, TimeUnit.MINUTES).join().exitValue();
      return new Outcome(status, out.join(), err.join());
    } finally {
      process.destroyForcibly();
    }
  }

  /** Asserts success, and returns standard output. */
  String succeeded() {
    assertThat(status).as(err).isZero();
    return out;
  }

  JsonNode json() throws IOException {
    return new ObjectMapper().readTree(succeeded());
  }

  /**
   * Asserts the exit status, and that standard error has all of {@code words} and no stack trace.
   */
  void failed(int expectedStatus, String... words) {
    assertThat(status).as(err).isEqualTo(expectedStatus);
    assertThat(err).doesNotContain("\tat ", "Exception");
    for (String word : words) {
      assertThat(err).containsIgnoringCase(word);
    }
  }

  /** Asserts that the usage or input was refused, before any result was printed. */
  void refused(String... words) {
    failed(2, words);
    assertThat(out).isEmpty();
  }

  private static CompletableFuture<String> drain(InputStream in) {
    return CompletableFuture.supplyAsync(
        () -> {
          try (in) {
            return new String(in.readAllBytes(), UTF_8);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        Thread::startVirtualThread);
  }
}
