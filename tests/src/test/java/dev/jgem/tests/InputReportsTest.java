package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Index;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tests what the commands say about their input, and how they replace passages. */
class InputReportsTest extends CommandFixture {
  private static final String LONG_TEXT = "The river runs past the mill. ".repeat(60);

  private Path note(String name, String text) throws IOException {
    Examples.write(temp.resolve(name), text);
    return temp.resolve(name).getParent();
  }

  private List<String> ids() throws IOException {
    try (Index opened = Index.open(index)) {
      return opened.ids();
    }
  }

  @Test
  void aDryRunShowsWhatABuildSaysAndWritesNothing() throws IOException {
    Path table =
        file(
            "a.csv",
            "id,title,abstract,year\na,Cats,They purr.,2020\nb,River," + LONG_TEXT + ",2021");
    String taken =
        "2 documents, 0 skipped, 1 cut; took ids from \"id\"; title from \"title\"; text from \"abstract\"";
    assertThat(Jgem.call("build", index, table, "--dry-run").succeeded())
        .contains(taken, "a: Cats They purr.  {\"year\":2020}");
    assertThat(index).doesNotExist();
    Outcome build = Jgem.call("build", index, table);
    assertThat(build.succeeded().lines()).hasSize(1);
    assertThat(build.err()).contains(taken, "fields: \"year\"", "--split");

    assertThat(Jgem.call("add", index, file("b.csv", "id,text\nc,More."), "--dry-run").succeeded())
        .contains("c: More.");
    assertThat(ids()).hasSize(2);
    assertThat(Jgem.call("search", index, "cats", "--filter", "yaer = 2020").err())
        .contains("no document has the field \"yaer\"");
  }

  @Test
  void aBadTextIsRefusedBeforeAnyIsEncoded() throws IOException {
    for (String last : List.of("z,", "a,Again.")) {
      Path table = file("a.csv", "id,text\na,Fine.\n" + last);
      Outcome refusal = Jgem.call("build", index, table);
      refusal.refused("--skip-invalid");
      assertThat(refusal.err()).doesNotContain("encoding documents");
      assertThat(Jgem.call("build", index, table, "--skip-invalid").err())
          .containsOnlyOnce("skipped " + table)
          .contains("skipped 1 of 2");
    }
  }

  @Test
  void twoFoldersShareNoIdAndAFileLosesItsOldPassages() throws IOException {
    Path billing = note("billing/README.md", "# A\nBills.\n# B\nTaxes.\n# C\nFees.");
    note("billing/sub/old.md", "Old words.");
    Jgem.call("build", index, billing).succeeded();
    Jgem.call("add", index, note("search/README.md", "\n\nSearch finds things.")).succeeded();
    note("billing/README.md", "# A\nBills again.");
    note("billing/sub/old.md", "");
    assertThat(Jgem.call("add", index, billing).err()).contains("removed 3 passages");
    Jgem.call("add", index, temp.resolve("search/README.md")).succeeded();
    assertThat(ids()).containsExactly("README.md#1", "../search/README.md#1");
    assertThat(Jgem.call("search", index, "search", "-k1").succeeded())
        .contains("../search/README.md:3: Search finds");
    assertThat(
            Jgem.call("search", index, "search", "--format=json")
                .json()
                .at("/results/0/hits/0/line")
                .asInt())
        .isEqualTo(3);
  }

  @Test
  void anIndexWhoseFirstFolderIsUnknownReplacesOnlyThatFoldersPassages() throws IOException {
    Jgem.call("build", index, note("billing/README.md", "Bills are sent on the first day."))
        .succeeded();
    Files.move(temp.resolve("billing"), temp.resolve("moved"));
    Jgem.call("add", index, note("moved/README.md", "Bills are sent on the last day.")).succeeded();
    assertThat(ids()).containsExactly("README.md#1");
    assertThat(Jgem.call("add", index, note("search/README.md", "Search finds things.")).err())
        .contains("--root");
    assertThat(ids()).hasSize(2).last().asString().endsWith("/search/README.md#1");
  }

  @Test
  void madeUpIdsReplaceDocumentsOnlyWithAWarning() throws IOException {
    Path matrices = file("a.jsonl", "[[1, 2]]\n[[3, 4]]");
    Jgem.call("build", index, matrices).succeeded();
    assertThat(Jgem.call("add", index, matrices).err())
        .contains("warning", "numbered from 0, and replaced 2");
    assertThat(Jgem.call("add", index, file("b.jsonl", "{\"id\": 0, \"vectors\": [[1, 2]]}")).err())
        .doesNotContain("warning");
  }

  @Test
  void splitRecordsAreFoundByTheirTailsAndReplacedAsAWhole() throws IOException {
    Path table = file("a.tsv", "a\t" + LONG_TEXT + "Penguins live in Antarctica.\nb\tCats purr.");
    assertThat(Jgem.call("build", index, table, "--split").err()).contains("0 cut");
    JsonNode hit =
        Jgem.call("search", index, "penguins", "--format=json", "--metadata")
            .json()
            .at("/results/0/hits/0");
    assertThat(hit.get("id").asText()).isEqualTo("a#2");
    assertThat(hit.at("/metadata/parent").asText()).isEqualTo("a");
    Jgem.call("add", index, file("a.tsv", "a\tShort now.\nb\t" + LONG_TEXT)).succeeded();
    assertThat(ids()).containsExactly("a", "b#1", "b#2");
  }

  @Test
  void textThatTheModelDoesNotReadGetsAWarningAndNoScore() throws IOException {
    assertThat(
            Jgem.call(
                    "build",
                    index,
                    file("a.tsv", "1\tแมวนอนบนโซฟา\n2\tสุนัขเห่าในสวน\n3\tDogs bark."))
                .err())
        .contains("2 documents have words that the model cannot read");
    Outcome thai = Jgem.call("search", index, "สุนัขเห่าในสวน");
    assertThat(thai.succeeded()).contains("(no hits)");
    assertThat(thai.err()).contains("the model cannot read");
    Outcome queries =
        Jgem.call(
            "search", index, file("q.txt", "dogs สุนัขเห่า\n" + LONG_TEXT), "--format=trec", "-k1");
    assertThat(queries.succeeded()).startsWith("0 Q0 3 1 ");
    assertThat(queries.err())
        .containsOnlyOnce("match nothing")
        .containsOnlyOnce("1 query is longer than the model reads");
  }

  @Test
  void anIndexOfManyTimesItsInputNamesWhatShrinksIt() throws IOException {
    String table =
        IntStream.range(0, 8)
            .mapToObj(i -> i + "\t" + LONG_TEXT + "\n")
            .collect(Collectors.joining());
    assertThat(Jgem.call("build", index, file("a.tsv", table)).err())
        .contains("times its input", "--storage i8", "--storage compact", "--pool 2");
    assertThat(Jgem.call("build", index, folder(documents)).err())
        .doesNotContain("times its input");
  }

  @Test
  void aQueryThatFindsItselfCountsAsBeirCountsItOnRequest() throws IOException {
    Path run = file("run", "q1 Q0 q1 1 12 t\nq1 Q0 d1 2 8 t\n");
    Path qrels = file("qrels", "q1\td1\t1\n");
    Outcome plain = Jgem.call("eval", run, qrels, "--json");
    assertThat(plain.json().get("mrr").asDouble()).isEqualTo(0.5);
    assertThat(plain.err()).contains("--ignore-identical-ids");
    assertThat(
            Jgem.call("eval", run, qrels, "--json", "--ignore-identical-ids")
                .json()
                .get("ndcg")
                .asDouble())
        .isEqualTo(1);
  }
}
