package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests the commands on text input, with the built-in model. */
class TextCommandsTest extends CommandFixture {
  private static final String CORPUS =
      """
      {"_id": "cats", "title": "Cats", "text": "A cat purrs when it is content. \\u001b[2J", "metadata": {"year": 2020}}
      {"_id": "tax", "title": "", "text": "Income tax returns are due in April."}
      {"_id": "sun", "text": "Plants turn sunlight into sugar."}
      """;

  private JsonNode best(String question, String... more) throws IOException {
    Object[] words =
        Stream.concat(Stream.of("search", index, question, "--format=json"), Arrays.stream(more))
            .toArray();
    return Jgem.call(words).json().at("/results/0/hits/0");
  }

  @Test
  void fromTextToAScoreInThreeCommands() throws IOException {
    Outcome build = Jgem.fork("build", index, file("corpus.jsonl", CORPUS));
    assertThat(build.succeeded()).contains("3 documents");
    assertThat(build.err()).doesNotContain("SLF4J", "restricted");
    String run =
        Jgem.call(
                "search",
                index,
                file("queries.tsv", "q1\thappy kitten\nq2\tphotosynthesis\n"),
                "--format=trec")
            .succeeded();
    assertThat(
            Jgem.call(
                    "eval", file("run", run), file("qrels", "q1\tcats\t1\nq2\tsun\t1\n"), "--json")
                .json()
                .get("mrr")
                .asDouble())
        .isEqualTo(1);
    assertThat(Jgem.call("info", index, "--json").json().get("model").asText())
        .isEqualTo("all-MiniLM-L6-v2");
  }

  @Test
  void aQuestionIsAnsweredExplainedAndHighlighted() throws IOException {
    Jgem.call("build", index, file("corpus.jsonl", CORPUS)).succeeded();
    assertThat(Jgem.call("search", index, "why do cats purr", "--explain", "-k1").succeeded())
        .contains("«purrs»", "pu -> pu")
        .doesNotContain("\033");
    JsonNode hit = best("income tax", "--explain");
    assertThat(hit.at("/matches/1/document_text").asText()).isEqualTo("Income");
    assertThat(hit.at("/matches/2/start").asInt()).isEqualTo(7);
    assertThat(
            hit.get("matches").findValues("score").stream().mapToDouble(JsonNode::asDouble).sum())
        .isCloseTo(hit.get("score").asDouble(), within(1e-4));
    assertThat(best("income tax", "--filter", "year = 2020").get("id").asText()).isEqualTo("cats");
    Jgem.call("search", index, "missing/queries.jsonl").refused("no such file");
    Jgem.call("search", index, " ").refused("empty");
  }

  @Test
  void anIndexPoolsItsLaterDocumentsToo() throws IOException {
    Jgem.call("build", index, file("corpus.jsonl", CORPUS)).succeeded();
    long whole = Jgem.call("info", index, "--json").json().get("tokens").asLong();
    Jgem.call("build", index, file("corpus.jsonl", CORPUS), "--pool", 2).succeeded();
    Jgem.call("add", index, file("corpus.jsonl", CORPUS)).succeeded();
    assertThat(Jgem.call("info", index, "--json").json().get("tokens").asLong())
        .isBetween(whole / 2 - 2, whole / 2 + 3);
    Path notes = Files.createDirectory(temp.resolve("notes"));
    Files.writeString(notes.resolve("sea.md"), "# Whales\n\nWhales sing under water.");
    Jgem.call("add", index, notes).succeeded();
    assertThat(best("whale song").get("id").asText()).isEqualTo("sea.md#1");
  }

  @Test
  void anIndexOfVectorsTakesNoTextWithoutAModel() throws IOException {
    buildIndex();
    Jgem.call("search", index, "a question").refused("made from vectors", "--model");
    Jgem.call("add", index, file("corpus.jsonl", CORPUS)).refused("--model");
    Jgem.call("search", index, "a question", "--model", temp).refused("model.onnx");
  }
}
