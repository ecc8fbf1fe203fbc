package dev.jgem.perf.serving;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.TokenVectors;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A temporary index on an OpenSearch node that has the plug-in, reached over HTTP. */
final class OpenSearchIndex implements Closeable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int BULK_CHARS = 8 << 20;

  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private final URI address;
  private final StringBuilder bulk = new StringBuilder();

  /** Creates an index of one shard, under a name that no other index has. */
  OpenSearchIndex(URI node, int dimensions) throws IOException {
    address = node.resolve("/jgem-perf-" + UUID.randomUUID());
    send(
        "PUT",
        "",
        json(
            Map.of(
                "settings", Map.of("codec", "jgem", "number_of_replicas", 0),
                "mappings",
                    Map.of(
                        "properties",
                        Map.of(
                            "v",
                            Map.of("type", "jgem_vectors", "dimension", dimensions),
                            "text",
                            Map.of("type", "text", "analyzer", "english"))))));
  }

  static String json(Object value) {
    return JSON.valueToTree(value).toString();
  }

  static String base64(TokenVectors vectors) {
    ByteBuffer halves =
        ByteBuffer.allocate(2 * vectors.tokens() * vectors.dimensions())
            .order(ByteOrder.LITTLE_ENDIAN);
    for (float[] token : vectors.toArray()) {
      for (float value : token) {
        halves.putShort(Float.floatToFloat16(value));
      }
    }
    return Base64.getEncoder().encodeToString(halves.array());
  }

  void add(Document document, String text) throws IOException {
    bulk.append(json(Map.of("index", Map.of("_id", document.id())))).append('\n');
    bulk.append(json(Map.of("v", base64(document.vectors()), "text", text))).append('\n');
    if (bulk.length() > BULK_CHARS) {
      sendBulk();
    }
  }

  private void sendBulk() throws IOException {
    JsonNode answer = bulk.isEmpty() ? JSON.nullNode() : send("POST", "/_bulk", bulk.toString());
    bulk.setLength(0);
    if (answer.path("errors").asBoolean()) {
      throw new IOException("a document was refused: " + answer.findValue("error"));
    }
  }

  /**
   * Makes the documents searchable, waits for the merges that are due, and returns the segments.
   */
  int settle() throws IOException {
    sendBulk();
    send("POST", "/_refresh", "");
    // The end of one merge may make another one due.
    do {
      send("POST", "/_forcemerge", "");
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(500));
    } while (send("GET", "/_stats/merge", "").at("/_all/primaries/merges/current").asInt() > 0);
    send("POST", "/_refresh", "");
    // The statistics also count the segments of the last commit.
    send("POST", "/_flush?force=true", "");
    return send("GET", "/_stats/segments", "").at("/_all/primaries/segments/count").asInt();
  }

  void mergeToOneSegment() throws IOException {
    send("POST", "/_forcemerge?max_num_segments=1", "");
  }

  List<Hit> search(String request) throws IOException {
    List<Hit> hits = new ArrayList<>();
    send("POST", "/_search", request)
        .at("/hits/hits")
        .forEach(
            hit -> hits.add(new Hit(hit.path("_id").asText(), hit.path("_score").floatValue())));
    return hits;
  }

  private JsonNode send(String method, String path, String body) throws IOException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(address + path))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    try {
      HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
      if (response.statusCode() != 200) {
        throw new IOException(method + " " + request.uri() + " gave " + response.body());
      }
      return JSON.readTree(response.body());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while waiting for " + address, e);
    }
  }

  @Override
  public void close() throws IOException {
    try (http) {
      send("DELETE", "", "");
    }
  }
}
