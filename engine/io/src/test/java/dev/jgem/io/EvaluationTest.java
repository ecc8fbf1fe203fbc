package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Hit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvaluationTest {
  @Test
  void measuresAWorkedExample() {
    Qrels qrels =
        new Qrels(Map.of("q", Map.of("a", -1.0, "b", 1.0, "d", 2.0), "lost", Map.of("a", 1.0)));
    Evaluation metrics = new Evaluation(run("a", "b", "c", "d"), qrels.queries(), 3);
    double second = Math.log(2) / Math.log(3);

    assertThat(metrics.recall(qrels)).isEqualTo(0.25);
    assertThat(metrics.mrr(qrels)).isEqualTo(0.25);
    assertThat(metrics.success(qrels)).isEqualTo(0.5);
    assertThat(metrics.ndcg(qrels)).isCloseTo(second / (2 + second) / 2, within(1e-12));
  }

  @Test
  void aTieMayFillOnlyATiedPlaceOfTheExactRun() {
    Run exact = Run.ofScores(Map.of("q", Map.of("a", 3.0, "b", 2.0, "c", 2.0, "d", 1.0)));
    assertThat(recall(run("a", "b"), exact, 2)).isEqualTo(1);
    assertThat(recall(run("a", "c"), exact, 2)).isEqualTo(1);
    assertThat(recall(run("b", "c"), exact, 2)).isEqualTo(0.5);
    assertThat(recall(run("a", "d"), exact, 2)).isEqualTo(0.5);
    assertThat(recall(run("a", "b", "c", "d"), exact, 10)).isEqualTo(1);
    assertThatThrownBy(() -> recall(run("a", "b", "c", "d", "e"), exact, 5))
        .hasMessageContaining("only 4 hits");
  }

  /**
   * The last column selects the measures to compare, because one file was made with a different
   * relevance threshold.
   */
  @ParameterizedTest
  @CsvSource({
    "qrels.test, results.test, out.test.aq, .*",
    "qrels.test.with-comments, results.test, out.test.a, .*",
    "qrels.test, results.trunc, out.test.aqc, .*",
    "qrels.rel_level, results.test, out.test.aql, ndcg.*",
    "qrels.comment.test, results.comment.test, out.comment.test, .*"
  })
  void agreesWithTrecEval(String qrelsName, String runName, String outputName, String measures)
      throws IOException {
    Path folder = Shared.data("formats/trec/usnistgov+trec_eval");
    Qrels qrels = Qrels.read(folder.resolve(qrelsName));
    Run run = Run.read(folder.resolve(runName));
    int compared = 0;
    for (String line : Files.readAllLines(folder.resolve(outputName))) {
      String[] fields = line.split("\\s+", -1);
      String name = fields[0];
      if (!name.matches("(recall|success|ndcg_cut)_\\d+|recip_rank") || !name.matches(measures)) {
        continue;
      }
      String digits = name.replaceAll("\\D", "");
      Evaluation metrics =
          new Evaluation(
              run,
              fields[1].equals("all") ? qrels.queries() : List.of(fields[1]),
              digits.isEmpty() ? Integer.MAX_VALUE : Integer.parseInt(digits));
      double value =
          switch (name.replaceAll("_\\d+", "")) {
            case "recall" -> metrics.recall(qrels);
            case "success" -> metrics.success(qrels);
            case "ndcg_cut" -> metrics.ndcg(qrels);
            default -> metrics.mrr(qrels);
          };
      assertThat(value).as(line).isCloseTo(Double.parseDouble(fields[2]), within(0.000051));
      compared++;
    }
    assertThat(compared).isPositive();
  }

  private static double recall(Run run, Run exact, int k) {
    return new Evaluation(run, List.of("q"), k).recallAgainstExact(exact);
  }

  private static Run run(String... ids) {
    return Run.of(Map.of("q", Arrays.stream(ids).map(id -> new Hit(id, 0)).toList()));
  }
}
