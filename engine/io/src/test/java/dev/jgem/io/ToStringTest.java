package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToStringTest {
  @Test
  void runsAndJudgmentsPrintTheirSizes() {
    Map<String, Map<String, Double>> values = Map.of("q", Map.of("a", 2.0, "b", 1.0));
    Run run = Run.ofScores(values);
    assertThat(new Qrels(values)).hasToString("Qrels[queries=1, judgments=2]");
    assertThat(new Evaluation(run, run.queries(), 10))
        .hasToString("Evaluation[k=10, queries=1, run=Run[queries=1, hits=2]]");
  }

  @Test
  void optionsPrintTheirSettings() {
    assertThat(ReadOptions.builder().ids("pids").skipInvalid(_ -> {}).build())
        .hasToString(
            "ReadOptions[vectors=auto, lengths=auto, ids=pids, rows=auto, skipInvalid=true]");
  }

  @Test
  void anInputPrintsItsPathAndContent(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("queries.json"), "[[1, 2]]");
    try (Input input = Input.open(file, ItemKind.QUERY, ReadOptions.defaults())) {
      assertThat(input).hasToString("Input[path=" + file + ", kind=QUERY, dimensions=2]");
    }
  }
}
