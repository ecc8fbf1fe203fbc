package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tutorial's program, and checks that it gives the answers that the tutorial shows. */
class TutorialTest {
  private static final String PAGE = "docs/tutorial.md";

  /** Matches one request of the tutorial. The groups are its body, its path and its answer. */
  private static final Pattern REQUEST =
      Pattern.compile("\\$ curl -d '(.*)' http://127.0.0.1:8080(/\\w+)\n([^$`]+)");

  @TempDir Path temp;

  @Test
  @Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void theServiceAnswersAsTheTutorialShows() throws IOException, InterruptedException {
    List<MatchResult> requests =
        REQUEST.matcher(Files.readString(Path.of("..", PAGE))).results().toList();
    assertThat(requests).hasSize(2);
    Files.writeString(temp.resolve("NoteSearch.java"), String.join("\n", Examples.of(PAGE)));
    Path errors = temp.resolve("errors.txt");
    Process service =
        new ProcessBuilder(
                Examples.java(),
                "--add-modules=jdk.incubator.vector",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                "NoteSearch.java",
                "0")
            .directory(temp.toFile())
            .redirectError(errors.toFile())
            .start();
    try (BufferedReader output = service.inputReader(UTF_8);
        HttpClient client = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build()) {
      String address = output.readLine();
      assertThat(address).as(Files.readString(errors)).startsWith("http://127.0.0.1:");
      for (MatchResult shown : requests) {
        HttpRequest request =
            HttpRequest.newBuilder(URI.create(address + shown.group(2)))
                .POST(HttpRequest.BodyPublishers.ofString(shown.group(1)))
                .build();
        assertThat(client.send(request, HttpResponse.BodyHandlers.ofString()).body())
            .isEqualTo(shown.group(3));
      }
    } finally {
      service.destroyForcibly().waitFor();
    }
  }
}
