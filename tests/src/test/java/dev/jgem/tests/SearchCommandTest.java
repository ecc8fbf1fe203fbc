package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Document;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the results of the {@code search} command against a brute-force MaxSim. */
class SearchCommandTest extends CommandFixture {
  @ParameterizedTest
  @ValueSource(strings = {"cosine", "dot", "l2"})
  void exactSearchEqualsBruteForce(String metric) throws IOException {
    Jgem.call("build", index, folder(documents), "--metric", metric, "--storage=f32", "--k1=32")
        .succeeded();
    List<String> lines =
        Jgem.call("search", index, folder(queries), "-k7", "--effort=exact", "--format=trec")
            .succeeded()
            .lines()
            .toList();

    assertThat(lines).hasSize(7 * queries.size());
    for (int line = 0; line < lines.size(); line++) {
      Document query = queries.get(line / 7);
      Document best =
          documents.stream()
              .sorted(Comparator.comparingDouble(document -> -maxSim(metric, query, document)))
              .toList()
              .get(line % 7);
      String[] fields = lines.get(line).split(" ", -1);
      assertThat(fields).startsWith(query.id(), "Q0", best.id(), Integer.toString(line % 7 + 1));
      assertThat(Double.parseDouble(fields[4]))
          .isCloseTo(maxSim(metric, query, best), within(1e-3));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"table", "trec", "json"})
  void manyQueriesPrintAsIfSearchedOneAfterAnother(String format) throws IOException {
    buildIndex();
    List<Document> many = Corpora.random("q", 301);
    many.set(150, Corpora.item("padding", new float[Corpora.DIMENSIONS]));
    Path input = folder(many);
    String flag = "--format=" + format;
    Outcome batched = Jgem.call("search", index, input, flag, "--skip-invalid");
    Outcome inTurn = Jgem.call("search", index, input, flag, "--skip-invalid", "--threads=2");
    assertThat(batched.succeeded()).isEqualTo(inTurn.succeeded()).contains("q300");
    assertThat(batched.err()).isEqualTo(inTurn.err()).containsOnlyOnce("skipped");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "gem", "scan"})
  void everyStrategyTakesThePapersKnobsAndScoresExactly(String strategy) throws IOException {
    Path train = folder(queries);
    Files.writeString(train.resolve("qrels.tsv"), "q0\td1\t1\nq1\td2\t1\nq1\tgone\t1\nq2\td3\t0\n");
    Outcome build =
        Jgem.call(
            "build",
            index,
            folder(documents),
            "--train",
            train,
            "--k1=64",
            "--k2=4",
            "-M8",
            "--ef-construction=20",
            "-r2",
            "--seed=3",
            "--threads=2");
    assertThat(build.succeeded()).contains("70 documents");
    assertThat(build.err()).contains("left out 1 of 3 pairs").doesNotContain("\r");
    JsonNode info = Jgem.call("info", index, "--json").json();
    assertThat(info.get("centroids").asInt()).isEqualTo(64);
    assertThat(info.get("clusters").asInt()).isEqualTo(4);

    JsonNode results =
        Jgem.call(
                "search",
                index,
                train,
                "--strategy",
                strategy,
                "-t2",
                "--ef=40",
                "--rerank=30",
                "--threads=2",
                "--format=json")
            .json()
            .get("results");
    assertThat(results).hasSameSizeAs(queries);
    JsonNode hits = results.get(4).get("hits");
    assertThat(hits).hasSize(10);
    for (JsonNode hit : hits) {
      Document document = documents.get(Integer.parseInt(hit.get("id").asText().substring(1)));
      assertThat(hit.get("score").asDouble())
          .isCloseTo(maxSim("cosine", queries.get(4), document), within(1e-2));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3})
  void returnsAllOfACorpusSmallerThanK(int size) throws IOException {
    Jgem.call("build", index, folder(documents.subList(0, size))).succeeded();
    JsonNode first = Jgem.call("search", index, folder(queries), "--format=json").json();
    assertThat(first.at("/results/0/query_id").asText()).isEqualTo("q0");
    assertThat(first.at("/results/0/hits")).hasSize(size);
  }

  @Test
  void oddIdsSurviveFromInputToEvalInAnyLocale() throws IOException {
    String id = "\"café\" 語 \033[1m";
    documents.add(new Document(id, queries.getFirst().vectors()));
    buildIndex();
    Path query = folder(List.of(new Document("#1 q", queries.getFirst().vectors())));

    String run = Jgem.fork("search", index, query, "--format=trec").succeeded();
    assertThat(run).contains("café", "語").doesNotContain("\033");
    assertThat(Jgem.fork("eval", file("run", run), file("qrels", "#1 q\t" + id + "\t1\n")).out())
        .containsPattern("mrr@10 +1\\.0000");
  }

  private static double maxSim(String metric, Document query, Document document) {
    float[][] tokens = document.vectors().toArray();
    return Arrays.stream(query.vectors().toArray())
        .mapToDouble(
            q ->
                Arrays.stream(tokens)
                    .mapToDouble(d -> similarity(metric, q, d))
                    .max()
                    .orElseThrow())
        .sum();
  }

  private static double similarity(String metric, float[] a, float[] b) {
    return switch (metric) {
      case "dot" -> dot(a, b);
      case "cosine" -> dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
      default -> -Math.sqrt(dot(a, a) - 2 * dot(a, b) + dot(b, b));
    };
  }

  private static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (double) a[i] * b[i];
    }
    return sum;
  }
}
