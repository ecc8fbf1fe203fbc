package example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Index;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

class NotesApplicationTest {
  private String address;

  @Test
  void notesAreStoredSearchedAndDeletedOverHttp(@TempDir Path folder) throws Exception {
    try (ConfigurableApplicationContext service =
        SpringApplication.run(
            NotesApplication.class,
            "--server.port=0",
            "--notes.folder=" + folder,
            "--notes.timeout=1m",
            "--logging.level.root=WARN")) {
      address = "http://127.0.0.1:" + service.getEnvironment().getProperty("local.server.port");
      String cats = "Kittens purr when they are content. ".repeat(60);
      assertThat(call("PUT", "/notes/cats", "{\"text\": \"" + cats + "\", \"topic\": \"pets\"}"))
          .matches("200 \\{\"passages\":[2-9]}");
      assertThat(call("PUT", "/notes/taxes", "{\"text\": \"Taxes are due in April.\"}"))
          .startsWith("200");

      assertThat(call("GET", "/search?q=a+happy+cat", ""))
          .containsOnlyOnce("\"cats\"")
          .containsSubsequence("\"cats\"", "\"taxes\"", "\"partial\":false");
      assertThat(call("GET", "/search?q=taxes&topic=pets", ""))
          .contains("\"cats\"")
          .doesNotContain("taxes");
      assertThat(call("GET", "/search?q=taxes&page=1", "")).contains("\"matches\":[]");
      assertThat(call("PUT", "/notes/empty", "{}")).startsWith("400").contains("has no text");
      assertThat(call("DELETE", "/notes/cats", "")).startsWith("200");
      assertThat(call("DELETE", "/notes/cats", "")).startsWith("404");
    }
    try (Index index = Index.openForWriting(folder)) {
      assertThat(index.ids()).containsExactly("taxes");
    }
  }

  /** Returns the status and the body of a response. */
  private String call(String method, String path, String json) throws Exception {
    try (HttpClient client = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build()) {
      HttpResponse<String> response =
          client.send(
              HttpRequest.newBuilder(URI.create(address + path))
                  .header("Content-Type", "application/json")
                  .method(method, HttpRequest.BodyPublishers.ofString(json))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      return response.statusCode() + " " + response.body();
    }
  }
}
