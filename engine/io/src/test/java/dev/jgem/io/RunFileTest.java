package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "q1 0 d1 2\nq1 0 d2 0\n",
        "# judged in May\nq1\t0\td1\t2\nq1  Q0 \t d2   0\n",
        "query-id\tcorpus-id\tscore\nq1\td1\t2\nq1\td2\t0\n",
        "q1\td1\t2.0\t\t\n\t\t\nq1\td2\t-1\nq1\td1\t2\n",
        "score\tcorpus-id\tnote\tquery-id\n2\td1\tgood one\tq1\n0\td2\t\tq1\n",
        "query_id iteration doc_id relevance\nq1 0 d1 2\n",
        "qid docid rel\nq1 d1 2\nq1 d2 0",
        "sep=;\nQuery ID;Doc ID;Grade\nq1;d1;2\n;;\nq1;d2;0\n",
        "query-id, corpus-id, score\nq1, d1, 2\nq1, d2, 0\n",
        "\"query-id\",\"corpus-id\",\"score\"\n\"q1\",\"d1\",\"2\"\n\"q1\",\"d2\",0\n"
      })
  void readsQrelsAsPeopleSaveThem(String text) throws IOException {
    Qrels qrels = Qrels.read(file(text));
    assertThat(qrels.queries()).containsExactly("q1");
    assertThat(qrels.relevant("q1")).containsExactly("d1");
    assertThat(qrels.grade("q1", "d1")).isEqualTo(2);
  }

  @Test
  void keepsOddIdsInBeirQrels() throws IOException {
    Qrels qrels = Qrels.read(file("#1\ta b\t4\n#1\t\"x\"\t3\n#1\t\"5\"\" disk\"\t2\n#1\t\"y\t1\n"));
    assertThat(qrels.relevant("#1")).containsExactly("a b", "\"x\"", "5\" disk", "\"y");
  }

  @Test
  void ordersARunByScoreAndThenByFallingId() throws IOException {
    Run run = Run.read(file("q Q0 a 1 0.0 t\nq Q0 b 2 -0.0 t more words\nq Q0 c 3 1e-3 t\n"));
    assertThat(run.ranking("q")).extracting(Run.Entry::document).containsExactly("c", "b", "a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "q1\td1\t1\nq1\td2\tyes\n",
        "q1\td1\t1\nquery2\tdoc2\t\n",
        "q1\td1\t1\nq1\td1\t2\n",
        "q1 0 d1 1\nq1 d2 1\n",
        "qid docid rel\nq1 my doc 1\n",
        "\nq1 my doc 1\n",
        "q Q0 a 1 2.5 t\nq Q0 b 2 NaN t\n",
        "q Q0 a 1 2.5 t\nq Q0 b 2 1,5 t\n",
        "q Q0 a 1 2.5 t\nq Q0 a 2 2.5 t\n"
      })
  void namesTheMalformedLine(String text) {
    assertThatThrownBy(() -> Reference.read(file(text))).hasMessageContaining("rows: line 2: ");
  }

  @Test
  void saysWhenRunAndQrelsAreSwapped() {
    assertThatThrownBy(() -> Run.read(file("q 0 d 1\n"))).hasMessageContaining("not a run");
    assertThatThrownBy(() -> Qrels.read(file("q Q0 d 1 1 t\n")))
        .hasMessageContaining("not judgments");
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("rows"), text);
  }
}
