package dev.jgem.opensearch.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.opensearch.client.opensearch.core.BulkRequest;
import org.opensearch.client.opensearch.core.bulk.BulkResponseItem;

/**
 * Takes one index with two shards and a replica through its life on two real nodes. The steps build
 * on each other, and each compares the cluster's hits with brute force.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Timeout(300)
class ClusterIT {
  private static final int DIMENSION = 16;
  private static final double TOLERANCE = 5e-3;

  /** The JIT compiler that the Vector API needs would only slow a short-lived node's start down. */
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  private static final Random RANDOM = new Random(1);
  private static final float[][] WORDS =
      IntStream.range(0, 500).mapToObj(_ -> near(new float[DIMENSION], 1)).toArray(float[][]::new);

  /** The documents whose writes were acknowledged. */
  private static final Map<String, float[][]> DOCUMENTS = new ConcurrentHashMap<>();

  @TempDir static Path cluster;
  private static TestNode first;
  private static TestNode second;
  private static int nextId;

  @BeforeAll
  @Timeout(300)
  static void start() throws Exception {
    // As root, the nodes run as another user.
    Files.setPosixFilePermissions(cluster, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.setPosixFilePermissions(
        Files.createDirectory(cluster.resolve("snapshots")),
        PosixFilePermissions.fromString("rwxrwxrwx"));
    first = new TestNode("first", cluster);
    second = new TestNode("second", cluster);
    first.start(first, "");
    second.start(first, QUICK_START);
    second.awaitCluster();
    first.awaitCluster();
  }

  @AfterAll
  static void stop() throws IOException {
    try (TestNode _ = first;
        TestNode _ = second) {
      assertThat(Files.readString(first.log()) + Files.readString(second.log()))
          .doesNotContain("fatal error", "failed engine", "CorruptIndex");
    }
  }

  private static float[] near(float[] centre, double noise) {
    float[] row = new float[DIMENSION];
    for (int d = 0; d < DIMENSION; d++) {
      row[d] = (float) (centre[d] + noise * RANDOM.nextGaussian());
    }
    return row;
  }

  private static float[][] text(int tokens) {
    return IntStream.range(0, tokens)
        .mapToObj(_ -> near(WORDS[RANDOM.nextInt(WORDS.length)], 0.2))
        .toArray(float[][]::new);
  }

  private static double maxSim(float[][] query, float[][] document) {
    return Arrays.stream(query)
        .mapToDouble(
            asked ->
                Arrays.stream(document)
                    .mapToDouble(
                        token ->
                            dot(asked, token) / Math.sqrt(dot(asked, asked) * dot(token, token)))
                    .max()
                    .orElseThrow())
        .sum();
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int d = 0; d < a.length; d++) {
      sum += (double) a[d] * b[d];
    }
    return sum;
  }

  private static String base64(float[][] vectors) {
    ByteBuffer halves =
        ByteBuffer.allocate(2 * DIMENSION * vectors.length).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < DIMENSION * vectors.length; i++) {
      halves.putShort(Float.floatToFloat16(vectors[i / DIMENSION][i % DIMENSION]));
    }
    return Base64.getEncoder().encodeToString(halves.array());
  }

  private static Map<String, Object> index(int shards, Map<String, Object> fields) {
    return Map.of(
        "settings",
        Map.of("codec", "jgem", "number_of_shards", shards, "number_of_replicas", 1),
        "mappings",
        Map.of("properties", fields));
  }

  private static Map<String, Object> vectorField(Object... more) {
    Map<String, Object> field =
        new HashMap<>(Map.of("type", "jgem_vectors", "dimension", DIMENSION));
    for (int i = 0; i < more.length; i += 2) {
      field.put((String) more[i], more[i + 1]);
    }
    return field;
  }

  /** Adds documents, of which those with even numbers come as lists and the others as base64. */
  private static void bulk(int count) throws IOException {
    Map<String, float[][]> sent = new HashMap<>();
    BulkRequest.Builder request = new BulkRequest.Builder().index("t");
    for (int i = 0; i < count; i++) {
      int number = nextId++;
      float[][] vectors = text(30);
      sent.put(Integer.toString(number), vectors);
      Map<String, Object> source =
          Map.of(
              "v",
              number % 2 == 0 ? vectors : base64(vectors),
              "lot",
              number % 10,
              "title",
              number % 3 == 0 ? "cats purr" : "dogs bark");
      request.operations(
          operation ->
              operation.index(document -> document.id(Integer.toString(number)).document(source)));
    }
    for (BulkResponseItem item : first.client.bulk(request.build()).items()) {
      if (item.error() == null) {
        DOCUMENTS.put(item.id(), sent.get(item.id()));
      }
    }
  }

  /** The client's typed answers cannot hold the report about a replica that has just died. */
  private static void putOneByOne(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      int number = nextId++;
      float[][] vectors = text(30);
      if (first.send("PUT", "/t/_doc/" + number, Map.of("v", vectors, "lot", number % 10)).status()
          == 201) {
        DOCUMENTS.put(Integer.toString(number), vectors);
      }
    }
  }

  private static Map<String, Object> jgem(Object vectors, Object... more) {
    Map<String, Object> query = new HashMap<>(Map.of("field", "v", "vectors", vectors, "k", 10));
    for (int i = 0; i < more.length; i += 2) {
      query.put((String) more[i], more[i + 1]);
    }
    return Map.of("jgem", query);
  }

  private static JsonNode hits(String target, Object query) throws IOException {
    return first.call("POST", target, Map.of("query", query, "_source", false)).at("/hits/hits");
  }

  /** Checks the copies of an index on each node, with and without a filter. */
  private static void assertFinds(String index) throws IOException {
    first.client.indices().refresh(refresh -> refresh.index(index));
    double recall = 0;
    for (int trial = 0; trial < 12; trial++) {
      String target =
          "/" + index + "/_search?preference=_only_nodes:" + (trial % 2 == 0 ? "first" : "second");
      float[][] query = text(5);
      boolean filtered = trial % 3 == 0;
      Map<String, Double> scores = new HashMap<>();
      DOCUMENTS.keySet().stream()
          .filter(id -> !filtered || id.endsWith("7"))
          .forEach(id -> scores.put(id, maxSim(query, DOCUMENTS.get(id))));
      double bar =
          scores.values().stream()
              .sorted(Comparator.reverseOrder())
              .skip(9)
              .findFirst()
              .orElseThrow();
      JsonNode hits =
          hits(
              target,
              filtered
                  ? jgem(base64(query), "filter", Map.of("term", Map.of("lot", 7)))
                  : jgem(query, "effort", "balanced"));
      assertThat(hits).hasSize(10);
      for (JsonNode hit : hits) {
        double truth = scores.get(hit.get("_id").asText());
        assertThat(hit.get("_score").asDouble()).isCloseTo(truth, within(TOLERANCE));
        recall += truth >= bar - TOLERANCE ? 1.0 / 120 : 0;
      }
    }
    assertThat(recall).isGreaterThan(0.95);
  }

  private static void assertHasAll(String index, String node) throws IOException {
    JsonNode hits =
        first
            .call(
                "POST",
                "/" + index + "/_search?preference=_only_nodes:" + node,
                Map.of(
                    "query",
                    Map.of("exists", Map.of("field", "v")),
                    "size",
                    10_000,
                    "_source",
                    false))
            .at("/hits/hits");
    assertThat(Set.copyOf(hits.findValuesAsText("_id"))).isEqualTo(DOCUMENTS.keySet());
  }

  @Test
  @Order(1)
  void bulkIndexingDeletesAndAForceMerge() throws IOException {
    first.call(
        "PUT",
        "/t?wait_for_active_shards=all",
        index(
            2,
            Map.of(
                "v",
                vectorField(),
                "lot",
                Map.of("type", "integer"),
                "title",
                Map.of("type", "text"))));
    assertThat(first.call("GET", "/t/_settings", null).findValuesAsText("segments_per_tier"))
        .containsExactly("4");
    for (int round = 0; round < 3; round++) {
      bulk(500);
      first.client.indices().refresh(refresh -> refresh.index("t"));
    }
    assertThat(DOCUMENTS).hasSize(1500);
    assertFinds("t");

    List<String> doomed = IntStream.range(100, 200).mapToObj(Integer::toString).toList();
    BulkRequest.Builder deletes = new BulkRequest.Builder().index("t");
    doomed.forEach(
        id -> deletes.operations(operation -> operation.delete(delete -> delete.id(id))));
    assertThat(first.client.bulk(deletes.build()).errors()).isFalse();
    doomed.forEach(DOCUMENTS::remove);
    assertFinds("t");

    first.client.indices().forcemerge(merge -> merge.index("t").maxNumSegments(1L));
    assertFinds("t");
    JsonNode sizes =
        first
            .call("GET", "/t/_stats/segments?include_segment_file_sizes=true", null)
            .at("/_all/primaries/segments");
    assertThat(sizes.get("count").asInt()).isEqualTo(2);
    first.call("POST", "/t/_flush", null);
    // The float16 vectors take 1.4 MB, and their JSON would add about 4 MB.
    assertThat(
            first
                .call("GET", "/_cat/segments/t?format=json&bytes=b", null)
                .findValuesAsText("size"))
        .allMatch(bytes -> Long.parseLong(bytes) < 1_300_000);
  }

  @Test
  @Order(2)
  void keywordsAndMaxSimAddUpInOneQuery() throws IOException {
    Map<String, Object> cats = Map.of("match", Map.of("title", "cats"));
    float[][] query = Arrays.copyOf(DOCUMENTS.get("300"), 4);
    JsonNode best =
        first
            .call(
                "POST",
                "/t/_search",
                Map.of(
                    "explain",
                    true,
                    "query",
                    Map.of("bool", Map.of("should", List.of(cats, jgem(query, "boost", 2))))))
            .at("/hits/hits/0");
    double bm25 =
        hits(
                "/t/_search",
                Map.of(
                    "bool",
                    Map.of(
                        "must", cats, "filter", Map.of("ids", Map.of("values", List.of("300"))))))
            .at("/0/_score")
            .asDouble();

    assertThat(best.get("_id").asText()).isEqualTo("300");
    assertThat(best.get("_score").asDouble()).isCloseTo(bm25 + 2 * 4, within(TOLERANCE));
    assertThat(best.get("_explanation").toString())
        .contains("query token 3 matches document token 3");
    assertThat(best.at("/_source/v")).hasSize(30);
    assertThat(
            first
                .call(
                    "POST",
                    "/t/_search",
                    Map.of("query", jgem(query), "_source", Map.of("excludes", "v")))
                .at("/hits/hits/0/_source")
                .toString())
        .contains("cats purr")
        .doesNotContain("\"v\"");
  }

  @Test
  @Order(3)
  void getUpdateAndReindexSeeTheVectors() throws IOException {
    float[][] returned =
        TestNode.JSON.treeToValue(
            first.call("GET", "/t/_doc/4", null).at("/_source/v"), float[][].class);
    assertThat(maxSim(returned, DOCUMENTS.get("4"))).isCloseTo(30, within(TOLERANCE));
    assertThat(first.call("GET", "/t/_doc/5", null).at("/_source/v").asText())
        .hasSameSizeAs(base64(DOCUMENTS.get("5")));

    for (String id : List.of("4", "5")) {
      first.call(
          "POST",
          "/t/_update/" + id + "?refresh=true",
          Map.of("doc", Map.of("title", "birds sing")));
      assertThat(
              hits(
                      "/t/_search",
                      jgem(DOCUMENTS.get(id), "filter", Map.of("match", Map.of("title", "birds"))))
                  .at("/0/_score")
                  .asDouble())
          .isCloseTo(30, within(TOLERANCE));
    }
    first.call(
        "PUT",
        "/t/_mapping",
        Map.of(
            "properties",
            Map.of("v", vectorField(), "more", vectorField("metric", "l2", "storage", "i8"))));

    first.call(
        "PUT",
        "/copy?wait_for_active_shards=all",
        index(1, Map.of("v", vectorField("storage", "f32"))));
    assertThat(
            first
                .call(
                    "POST",
                    "/_reindex",
                    Map.of("source", Map.of("index", "t"), "dest", Map.of("index", "copy")))
                .get("created")
                .asInt())
        .isEqualTo(DOCUMENTS.size());
    assertFinds("copy");
    first.client.indices().delete(delete -> delete.index("copy"));
  }

  @Test
  @Order(4)
  void nestedDocumentsKeepTheirSource() throws IOException {
    first.call(
        "PUT",
        "/nested",
        index(
            1,
            Map.of("parts", Map.of("type", "nested", "properties", Map.of("v", vectorField())))));
    float[][] part = text(2);
    first.call(
        "PUT",
        "/nested/_doc/a?refresh=true",
        Map.of("parts", List.of(Map.of("v", base64(text(2))), Map.of("v", base64(part)))));
    JsonNode hit =
        first
            .call(
                "POST",
                "/nested/_search",
                Map.of(
                    "query",
                    Map.of(
                        "nested",
                        Map.of(
                            "path",
                            "parts",
                            "score_mode",
                            "max",
                            "query",
                            jgem(part, "field", "parts.v")))))
            .at("/hits/hits/0");
    assertThat(hit.get("_score").asDouble()).isCloseTo(2, within(TOLERANCE));
    assertThat(hit.at("/_source/parts/1/v").asText()).isEqualTo(base64(part));
    first.client.indices().delete(delete -> delete.index("nested"));
  }

  private static void assertRefused(String method, String target, Object body, String cause)
      throws IOException {
    TestNode.Answer answer = first.send(method, target, body);
    assertThat(answer.status()).as("%s", answer.body()).isEqualTo(400);
    assertThat(answer.body().toString()).contains(cause).hasSizeLessThan(5000);
  }

  @Test
  @Order(5)
  void badRequestsGetA400ThatNamesTheCause() throws IOException {
    float[][] infinite = text(2);
    infinite[1][0] = Float.POSITIVE_INFINITY;
    Map<Object, String> bad =
        Map.of(
            new float[][] {{1, 2}},
            "2 dimensions",
            List.of(WORDS[0], new float[3]),
            "token 1 has 3 dimensions",
            List.of(List.of("x")),
            "not a number",
            WORDS[0],
            "token 0 is not a list",
            List.of(),
            "no tokens",
            new float[1][DIMENSION],
            "all its rows are zero",
            base64(infinite),
            "token 1 holds infinity",
            "not base64!",
            "not base64",
            "AAAAAA==",
            "whole tokens",
            0,
            "list of tokens");
    for (Map.Entry<Object, String> each : bad.entrySet()) {
      assertRefused("PUT", "/t/_doc/bad", Map.of("v", each.getKey()), each.getValue());
      assertRefused("POST", "/t/_search", Map.of("query", jgem(each.getKey())), each.getValue());
    }
    assertRefused(
        "PUT",
        "/t/_doc/bad",
        Map.of("v", base64(Collections.nCopies(65_536, WORDS[0]).toArray(float[][]::new))),
        "65535 tokens");
    assertRefused("POST", "/t/_search", Map.of("query", jgem(base64(text(1025)))), "1024 tokens");
    assertRefused(
        "POST",
        "/t/_search",
        Map.of("query", jgem(base64(new float[4097][DIMENSION]))),
        "4096 rows");
    assertRefused("PUT", "/t/_doc/bad", Map.of("v", new int[513][4096]), "the limit for lists");
    assertRefused(
        "POST", "/t/_search", Map.of("query", jgem(text(1), "k", 10_001)), "from 1 to 10000");
    assertRefused(
        "POST",
        "/t/_search",
        Map.of("query", jgem(text(1), "effort", "best")),
        "[fast, balanced, accurate, exact]");
    assertRefused(
        "POST", "/t/_search", Map.of("query", jgem(text(1), "field", "title")), "[title] is none");
    assertRefused(
        "PUT",
        "/bad",
        Map.of("mappings", Map.of("properties", Map.of("v", vectorField()))),
        "needs the codec jgem");
    assertRefused(
        "PUT", "/bad", index(1, Map.of("v", vectorField("dimension", 4097))), "from 1 to 4096");
    assertRefused("PUT", "/bad", index(1, Map.of("v", vectorField("storage", "f8"))), "[storage]");
    assertRefused(
        "PUT",
        "/t/_mapping",
        Map.of("properties", Map.of("v", vectorField("dimension", 8))),
        "[dimension]");
    assertFinds("t");
  }

  @Test
  @Order(5)
  void aTimeoutEndsASearchAndIsReported() throws IOException {
    // Each clause scans every document, which together takes far longer than the timeout.
    List<Map<String, Object>> scans =
        IntStream.range(0, 40).mapToObj(_ -> jgem(base64(text(1024)), "effort", "exact")).toList();
    JsonNode answer =
        first.call(
            "POST",
            "/t/_search",
            Map.of(
                "timeout",
                "1ms",
                "_source",
                false,
                "query",
                Map.of("bool", Map.of("should", scans))));
    assertThat(answer.get("timed_out").asBoolean()).isTrue();
  }

  @Test
  @Order(5)
  void aTemplateMayGetItsCodecFromAnother() throws IOException {
    first.call(
        "PUT",
        "/_component_template/vectors",
        Map.of("template", Map.of("mappings", Map.of("properties", Map.of("v", vectorField())))));
    first.call(
        "PUT",
        "/_index_template/logs",
        Map.of(
            "index_patterns",
            "logs*",
            "composed_of",
            List.of("vectors"),
            "template",
            Map.of("settings", Map.of("codec", "jgem"))));
    float[][] vectors = text(2);
    first.call("PUT", "/logs/_doc/a?refresh=true", Map.of("v", vectors));
    assertThat(hits("/logs/_search", jgem(vectors)).at("/0/_score").asDouble())
        .isCloseTo(2, within(TOLERANCE));
    first.client.indices().delete(delete -> delete.index("logs"));
  }

  @Test
  @Order(6)
  void aSnapshotIsRestored() throws Exception {
    first
        .client
        .snapshot()
        .createRepository(
            create ->
                create
                    .name("disk")
                    .type("fs")
                    .settings(
                        settings -> settings.location(cluster.resolve("snapshots").toString())));
    first.call("PUT", "/_snapshot/disk/one?wait_for_completion=true", Map.of("indices", "t"));
    first.call(
        "POST",
        "/_snapshot/disk/one/_restore?wait_for_completion=true",
        Map.of("rename_pattern", "t", "rename_replacement", "restored"));
    first.awaitCluster();
    assertFinds("restored");
    first.client.indices().delete(delete -> delete.index("restored"));
  }

  @Test
  @Order(7)
  void aKilledNodeAndARestartLoseNoAcknowledgedDocument() throws Exception {
    Semaphore written = new Semaphore(0);
    FutureTask<Void> writing =
        new FutureTask<>(
            () -> {
              for (int round = 0; round < 12; round++) {
                putOneByOne(15);
                written.release();
              }
              return null;
            });
    Thread.ofPlatform().start(writing);
    written.acquire(3);
    second.stop(true);
    writing.get();
    assertThat(DOCUMENTS).hasSizeGreaterThan(1550);

    // The survivor restarts too, so it reads the killed node's missing writes from its own
    // segments.
    second.start(first, QUICK_START);
    first.stop(false);
    first.start(first, QUICK_START);
    second.awaitCluster();
    first.awaitCluster();
    assertFinds("t");
    assertHasAll("t", "first");
    assertHasAll("t", "second");
  }
}
