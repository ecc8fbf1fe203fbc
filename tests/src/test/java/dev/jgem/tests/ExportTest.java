package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the {@code export} command, {@code --skip-invalid}, and {@code --explain} on vectors. */
class ExportTest extends CommandFixture {

  @Test
  void anExportHoldsTheLiveDocumentsWhateverTheirIds() throws IOException {
    documents.set(1, documents.get(1).withMetadata(Map.of("tags", List.of("a"), "id", 5)));
    Jgem.call("build", index, folder(documents), "--metric=dot", "--storage=f32").succeeded();
    Jgem.call(
            "add",
            index,
            file(
                "odd.json",
                "{\"id\": \" two\\nlines\", \"vectors\": [[" + "1, ".repeat(15) + "1]]}"))
        .succeeded();
    Jgem.call("delete", index, documents.removeFirst().id()).succeeded();
    documents.add(Corpora.filled(" two\nlines", 1, 1));

    Path out = temp.resolve("out");
    assertThat(Jgem.call("export", index, out).succeeded()).contains("70 documents");
    assertThat(VectorSource.readAll(out, ItemKind.DOCUMENT)).isEqualTo(documents);
    Jgem.call("export", index, out).refused("already holds vectors");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cosine", "dot", "l2"})
  void anI8IndexThatIsBuiltFromAnExportStoresTheSameBytes(String metric) throws IOException {
    Jgem.call("build", index, folder(documents), "--metric", metric, "--storage=i8").succeeded();
    assertThat(Jgem.call("info", index, "--json").json().get("storage").asText()).isEqualTo("i8");
    Path out = temp.resolve("out");
    Path again = temp.resolve("again");
    Jgem.call("export", index, out).succeeded();
    Jgem.call("build", again, out, "--metric", metric, "--storage=i8").succeeded();
    Jgem.call("check", again).succeeded();
    assertThat(again.resolve("vectors-1.jgem"))
        .hasSameBinaryContentAs(index.resolve("vectors-1.jgem"));
  }

  @Test
  void skippingListsEveryBadDocumentAndQuery() throws IOException {
    documents.addAll(
        List.of(
            Corpora.filled("nan", 1, Float.NaN), Corpora.filled("empty", 0, 0), documents.get(3)));
    Outcome build = Jgem.call("build", index, folder(documents), "--skip-invalid");
    assertThat(build.succeeded()).contains("70 documents");
    assertThat(build.err()).contains("\"nan\"", "\"empty\"", "\"d3\"", "skipped 3 of 73");
    List<Document> bad = documents.subList(70, 72);
    Jgem.call("add", index, folder(bad), "--skip-invalid").refused("none of its 2");

    queries.add(2, bad.getFirst());
    Outcome search = Jgem.call("search", index, folder(queries), "--skip-invalid", "--format=json");
    assertThat(search.json().get("results")).hasSize(5);
    assertThat(search.err()).containsOnlyOnce("\"nan\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cosine", "dot", "l2"})
  void theMatchesOfVectorsAddUpToTheScore(String metric) throws IOException {
    Jgem.call("build", index, folder(documents), "--metric", metric).succeeded();
    float[][] own =
        documents.stream()
            .filter(d -> d.vectors().tokens() > 4)
            .findFirst()
            .orElseThrow()
            .vectors()
            .toArray();
    Document query =
        new Document("q", TokenVectors.of(own[3], new float[Corpora.DIMENSIONS], own[1]));
    JsonNode hits =
        Jgem.call("search", index, folder(List.of(query)), "--explain", "--format=json")
            .json()
            .at("/results/0/hits");
    assertThat(hits.get(0).findValuesAsText("query_token")).containsExactly("0", "2");
    assertThat(hits.get(0).findValuesAsText("document_token")).containsExactly("3", "1");
    for (JsonNode hit : hits) {
      assertThat(
              hit.get("matches").findValues("score").stream().mapToDouble(JsonNode::asDouble).sum())
          .isCloseTo(hit.get("score").asDouble(), within(1e-4));
    }
  }
}
