package dev.jgem.opensearch.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hc.core5.http.HttpHost;
import org.opensearch.client.json.jackson.JacksonJsonpMapper;
import org.opensearch.client.opensearch.OpenSearchClient;
import org.opensearch.client.opensearch.generic.Body;
import org.opensearch.client.opensearch.generic.Requests;
import org.opensearch.client.opensearch.generic.Response;
import org.opensearch.client.transport.OpenSearchTransport;
import org.opensearch.client.transport.httpclient5.ApacheHttpClient5TransportBuilder;

/** A real node on loopback, started by the module's script, and the official client for it. */
final class TestNode implements AutoCloseable {
  static final ObjectMapper JSON = new ObjectMapper();

  final int transportPort = freePort();
  final OpenSearchClient client;

  private final int httpPort = freePort();
  private final OpenSearchTransport transport;
  private final String name;
  private final Path home;
  private Process process;

  record Answer(int status, JsonNode body) {}

  TestNode(String name, Path cluster) {
    this.name = name;
    home = cluster.resolve(name);
    transport =
        ApacheHttpClient5TransportBuilder.builder(new HttpHost("http", "127.0.0.1", httpPort))
            .setMapper(new JacksonJsonpMapper())
            .setRequestConfigCallback(config -> config.setResponseTimeout(5, TimeUnit.MINUTES))
            .build();
    client = new OpenSearchClient(transport);
  }

  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the node without waiting for it. Only the manager can be elected. */
  void start(TestNode manager, String jvmOptions) throws IOException {
    List<String> command = new ArrayList<>(List.of("./run", "--home", home.toString()));
    Stream.of(
            "node.name=" + name,
            "cluster.name=" + home.getParent().getFileName(),
            "http.port=" + httpPort,
            "transport.port=" + transportPort,
            "discovery.seed_hosts=127.0.0.1:" + manager.transportPort,
            "cluster.initial_cluster_manager_nodes=" + manager.name,
            "node.roles=" + (equals(manager) ? "cluster_manager,data" : "data"),
            "path.repo=" + home.resolveSibling("snapshots"))
        .forEach(setting -> command.addAll(List.of("-E", setting)));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log().toFile()));
    builder
        .environment()
        .put("OPENSEARCH_JAVA_OPTS", "-Xms512m -Xmx512m -XX:-AlwaysPreTouch " + jvmOptions);
    process = builder.start();
  }

  Path log() {
    return home.resolveSibling(name + ".log");
  }

  /** Waits until the node sees a green cluster of two. */
  void awaitCluster() throws IOException, InterruptedException {
    while (true) {
      assertThat(process.isAlive()).as(Files.readString(log())).isTrue();
      try {
        if (send(
                    "GET",
                    "/_cluster/health?wait_for_nodes=2&wait_for_status=green&timeout=2s&cluster_manager_timeout=2s",
                    null)
                .status
            == 200) {
          return;
        }
      } catch (IOException notListeningYet) {
        Thread.sleep(200);
      }
    }
  }

  /** Sends a request whose JSON the client has no types for. The body is a string, maps or null. */
  Answer send(String method, String target, Object body) throws IOException {
    String[] parts = target.split("[?&]", -1);
    Map<String, String> parameters =
        Arrays.stream(parts)
            .skip(1)
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    Requests.JsonBodyBuilder request =
        Requests.builder().method(method).endpoint(parts[0]).query(parameters);
    if (body != null) {
      request.json(body instanceof String text ? text : JSON.writeValueAsString(body));
    }
    try (Response response = client.generic().execute(request.build())) {
      return new Answer(
          response.getStatus(),
          JSON.readTree(response.getBody().map(Body::bodyAsString).orElse("")));
    }
  }

  JsonNode call(String method, String target, Object body) throws IOException {
    Answer answer = send(method, target, body);
    assertThat(answer.status).as("%s", answer.body).isBetween(200, 201);
    assertThat(answer.body.at("/_shards/failed").asInt())
        .as("%s", answer.body.get("_shards"))
        .isZero();
    return answer.body;
  }

  /** Ends the node with SIGTERM, or with SIGKILL if {@code forcibly}. */
  void stop(boolean forcibly) {
    if (forcibly) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    } else {
      process.destroy();
    }
    process.onExit().join();
  }

  @Override
  public void close() throws IOException {
    try (transport) {
      if (process != null) {
        stop(true);
      }
    }
  }
}
