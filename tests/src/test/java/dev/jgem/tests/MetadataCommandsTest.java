package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.Metric;
import dev.jgem.Shards;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the commands and options that work by metadata, on one index and on a folder of shards. */
class MetadataCommandsTest extends CommandFixture {
  /** Gives document i the fields n = i and file = "f" followed by i modulo 7. */
  private void build(boolean sharded) throws IOException {
    List<Document> labelled =
        IntStream.range(0, documents.size())
            .mapToObj(i -> documents.get(i).withMetadata(Map.of("n", i, "file", "f" + i % 7)))
            .toList();
    if (sharded) {
      Jgem.call("build", Files.createDirectory(index).resolve("a"), folder(labelled.subList(0, 30)))
          .succeeded();
      Jgem.call("build", index.resolve("b"), folder(labelled.subList(30, 70))).succeeded();
      Shards.publish(index, List.of("a", "b"));
    } else {
      Jgem.call("build", index, folder(labelled)).succeeded();
    }
  }

  private List<String> list(Object... options) {
    return Jgem.call(Stream.concat(Stream.of("list", index), Stream.of(options)).toArray())
        .succeeded()
        .lines()
        .toList();
  }

  private JsonNode hits(Object... options) throws IOException {
    return Jgem.call(
            Stream.concat(Stream.of("search", index, "--format", "json"), Stream.of(options))
                .toArray())
        .json()
        .at("/results/0/hits");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void documentsAreListedUpdatedAndDeletedByTheirFields(boolean sharded) throws IOException {
    build(sharded);
    assertThat(list()).hasSize(70);
    assertThat(list("--filter", "n >= 27", "--offset", 1, "--limit", 3))
        .containsExactly("d28", "d29", "d30");

    Outcome update =
        Jgem.call(
            "update",
            index,
            file(
                "changes.jsonl",
                """
        {"id": "d1", "metadata": {"file": "f0", "n": null, "by": {"name": "Ann"}}}
        {"metadata": {"n": NaN, "tags": [1, "x"]}, "id": "d69"}
        {"id": 7, "metadata": {}}
        """));
    assertThat(update.succeeded()).contains("updated 2 documents");
    assertThat(update.err()).contains("\"7\" is not in the index");
    assertThat(list("--filter", "NOT EXISTS n", "--metadata"))
        .containsExactly(
            "{\"id\":\"d1\",\"metadata\":{\"file\":\"f0\",\"by.name\":\"Ann\"}}",
            "{\"id\":\"d69\",\"metadata\":{\"file\":\"f6\",\"tags\":[1,\"x\"]}}");

    assertThat(Jgem.call("delete", index, "--filter", "file = 'f0'").succeeded())
        .contains("deleted 11 documents; it has 59");
    assertThat(Jgem.call("delete", index, "d2", "d68").succeeded()).contains("it has 57");
    assertThat(Jgem.call("delete", index, "--filter", "fiel = 'f1'").err()).contains("fiel");
    assertThat(list("--count")).containsExactly("57");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "{\"id\": \"d40\", \"year\": 1}|year",
        "{\"id\": \"d40\"}|no metadata",
        "{\"id\": 1.5, \"metadata\": {}}|whole number",
        "{\"id\": \"d40\", \"metadata\": {\"a\": Infinity}}|infinite",
        "{\"id\": \"d40\", \"metadata\": {\"a.b\": 1, \"a\": {\"b\": 2}}}|twice",
        "[1]|one JSON object"
      })
  void aBadLineChangesNoShard(String line, String cause) throws IOException {
    build(true);
    Jgem.call(
            "update",
            index,
            file("changes.jsonl", "{\"id\": \"d1\", \"metadata\": {\"new\": 1}}\n" + line))
        .refused("line 2", cause);
    assertThat(list("--filter", "EXISTS new")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hitsAreGroupedPagedScaledAndLimited(boolean sharded) throws IOException {
    build(sharded);
    Path query = folder(queries.subList(0, 1));
    List<Hit> truth = Index.rerank(queries.getFirst().vectors(), documents, Metric.COSINE);
    List<String> ranking = truth.stream().map(Hit::id).toList();

    JsonNode page = hits(query, "-k", 3, "--offset", 3);
    assertThat(page.findValuesAsText("id")).isEqualTo(ranking.subList(3, 6));
    assertThat(page.findValuesAsText("rank")).containsExactly("4", "5", "6");
    assertThat(hits(query, "-k", 4, "--group-by", "file", "--group-size", 2).findValuesAsText("id"))
        .isEqualTo(
            ranking.stream()
                .collect(
                    Collectors.groupingBy(
                        id -> Integer.parseInt(id.substring(1)) % 7,
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .limit(4)
                .flatMap(group -> group.stream().limit(2))
                .toList());
    float between =
        (truth.get(1).score() + truth.get(2).score()) / 2 / queries.getFirst().vectors().tokens();
    assertThat(hits(query, "--normalize", "--min-score", between).findValuesAsText("id"))
        .isEqualTo(ranking.subList(0, 2));
    assertThat(hits("--like", "d50", "-k", 1).findValuesAsText("id"))
        .containsExactly(
            Index.rerank(documents.get(50).vectors(), documents, Metric.COSINE).get(1).id());

    Jgem.call("search", index, "--like", "none").refused("none", "not in the index");
    Jgem.call("search", index).refused("QUERIES");
    Jgem.call("search", index, query, "--group-size", 2).refused("--group-by");
  }
}
