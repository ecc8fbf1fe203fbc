package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Document;
import dev.jgem.Index;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tests the commands that change or back up an index, and searches with filters. */
class WriteCommandsTest extends CommandFixture {

  private List<String> ids() throws IOException {
    try (Index opened = Index.open(index)) {
      return opened.ids();
    }
  }

  private JsonNode info() throws IOException {
    return Jgem.call("info", index, "--json").json();
  }

  @Test
  void aGraphIsLeftOutAndAddedLater() throws IOException {
    Path asked = folder(queries);
    Jgem.call("build", index, folder(documents), "--k1", 32, "--graph", "none").succeeded();
    Jgem.call("add", index, folder(Corpora.random("e", 3))).succeeded();
    Jgem.call("compact", index).succeeded();
    assertThat(info().get("graph").asText()).isEqualTo("none");
    Jgem.call("search", index, asked, "--strategy", "gem").refused("jgem compact --graph fast");
    Jgem.call("compact", index, "--graph", "slow").refused("none", "fast", "paper");
    String hits = Jgem.call("search", index, asked, "--format", "trec").succeeded();

    Jgem.call("compact", index, "--graph", "fast").succeeded();
    assertThat(info().get("graph").asText()).isEqualTo("fast");
    assertThat(
            Jgem.call("search", index, asked, "--format", "trec", "--strategy", "gem").succeeded())
        .isEqualTo(hits);
    Jgem.call("compact", index, "--retrain", "--graph", "paper").succeeded();
    assertThat(info().get("graph").asText()).isEqualTo("paper");
    Jgem.call("check", index).succeeded();
  }

  @Test
  void anEmptyIndexGrowsTrainsShrinksAndIsCompacted() throws IOException {
    Jgem.call("build", index, folder(List.of()), "--k1", 32).succeeded();
    assertThat(Jgem.fork("add", index, folder(documents)).succeeded())
        .contains("added 70 documents and replaced 0; it has 70");
    assertThat(info().get("trained").asBoolean()).isTrue();

    Path two = folder(List.of(Corpora.filled("d3", 2, 1), Corpora.filled("-new", 2, -1)));
    assertThat(Jgem.call("add", index, two, "--no-maintenance").succeeded())
        .contains("added 1 documents and replaced 1");
    assertThat(info().get("unlinked_documents").asInt()).isEqualTo(2);
    assertThat(
            Jgem.call("search", index, two, "-k", 1, "--strategy", "gem", "--format", "trec")
                .succeeded())
        .contains("d3 Q0 d3 1 2.0", "-new Q0 -new 1 2.0");

    Outcome deletion =
        Jgem.call(
            "delete",
            index,
            "--from",
            file("ids.txt", "\uFEFFd1\r\n\r\nd2\r\nd1\r\n"),
            "--",
            "-new",
            "absent");
    assertThat(deletion.succeeded()).contains("deleted 3 documents; it has 68");
    assertThat(deletion.err()).contains("\"absent\" is not in the index").doesNotContain("d1");
    assertThat(info().get("deleted_documents").asInt()).isEqualTo(4);

    long before = info().get("disk_bytes").asLong();
    List<String> live = ids();
    Jgem.call("compact", index).succeeded();
    assertThat(info().get("deleted_documents").asInt()).isZero();
    assertThat(info().get("disk_bytes").asLong()).isLessThan(before);
    Jgem.call("compact", index, "--retrain").succeeded();
    assertThat(ids()).isEqualTo(live).hasSize(68).doesNotContain("d1", "d2", "-new");
    Jgem.call("check", index).succeeded();
  }

  @Test
  void oneBadDocumentKeepsAllOut() throws IOException {
    buildIndex();
    List<String> before = ids();
    for (Document bad : List.of(Corpora.filled("last", 1, Float.NaN), Corpora.filled("n0", 1, 1))) {
      List<Document> input = Corpora.random("n", 30);
      input.add(bad);
      Path folder = folder(input);
      Jgem.call("add", index, folder).refused(folder.toString(), bad.id());
      assertThat(ids()).isEqualTo(before);
    }
    Jgem.call("delete", index, "d1", "--from", temp.resolve("absent.txt")).refused("absent.txt");
    Jgem.call("delete", index).refused("give the ids");
    assertThat(ids()).isEqualTo(before);
    Jgem.call("check", index).succeeded();
  }

  @Test
  void writingNeedsAnIndexAndLeavesOtherFoldersAlone() throws IOException {
    Path input = folder(documents);
    Jgem.call("add", index, input).refused("no index is there");
    Jgem.call("compact", input).refused("not a jgem index");
    assertThat(index).doesNotExist();
    assertThat(input).isDirectoryNotContaining("glob:**write.lock");
  }

  @Test
  void whileOneProcessWritesOthersReadAndBackUp() throws IOException {
    buildIndex();
    Path copy = temp.resolve("copy");
    try (Index writer = Index.openForWriting(index)) {
      writer.delete("d0");
      Jgem.fork("delete", index, "d1").failed(1, index.toString(), "another writer");
      assertThat(Jgem.fork("backup", index, copy).succeeded()).contains("69 documents");
    }
    Jgem.call("check", copy).succeeded();
    Jgem.call("backup", copy, index).refused("an index is there");
    assertThat(ids()).hasSize(69);
  }

  @Test
  void aFilterLimitsASearchAndMetadataIsShownOnRequest() throws IOException {
    List<Document> labelled =
        IntStream.range(0, 70)
            .mapToObj(
                i ->
                    documents
                        .get(i)
                        .withMetadata(
                            Map.of(
                                "lang",
                                i % 2 == 0 ? "en" : "de",
                                "year",
                                1955 + i,
                                "tags",
                                List.of("a\u001b\"b"))))
            .toList();
    Jgem.call("build", index, folder(labelled)).succeeded();
    Path asked = folder(queries);
    String filter = "lang = 'en' AND year >= 2020";
    JsonNode hits =
        Jgem.call("search", index, asked, "--filter", filter, "--metadata", "--format", "json")
            .json()
            .at("/results/0/hits");
    assertThat(hits.findValuesAsText("id")).containsExactlyInAnyOrder("d66", "d68");
    assertThat(hits.findValuesAsText("year")).containsExactlyInAnyOrder("2021", "2023");
    assertThat(hits.at("/0/metadata/tags/0").asText()).isEqualTo("a\u001b\"b");
    assertThat(Jgem.call("search", index, asked, "--filter", filter, "--metadata").succeeded())
        .contains("\"year\":2021")
        .doesNotContain("\u001b");
    assertThat(Jgem.call("search", index, asked, "--format", "json").succeeded())
        .doesNotContain("metadata");
    assertThat(
            Jgem.call("search", index, asked, "--filter", "year < 0", "--format", "trec")
                .succeeded())
        .isEmpty();
    assertThat(
            Jgem.call("bench", index, asked, "--filter", filter, "--seconds", 0, "--json")
                .json()
                .get("recall")
                .asDouble())
        .isEqualTo(1);
    Jgem.call("search", index, asked, "--filter", "lang = en").refused("character 8", "quotes");
    Jgem.call("search", index, asked, "--metadata", "--format", "trec").refused("--format json");
  }
}
