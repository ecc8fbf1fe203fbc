package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Tests the commands that report figures. Their JSON field names must not change. */
class ReportCommandsTest extends CommandFixture {
  @Test
  void infoDescribesTheIndex() throws IOException {
    buildIndex();
    JsonNode info = Jgem.call("info", index, "--json").json();
    assertFields(
        info,
        "documents tokens dimensions metric storage trained centroids clusters disk_bytes"
            + " format_version outlier_tokens");
    long tokens = documents.stream().mapToLong(document -> document.vectors().tokens()).sum();
    assertThat(info.get("tokens").asLong()).isEqualTo(tokens);
    assertThat(info.get("disk_bytes").asLong()).isGreaterThan(2 * tokens * Corpora.DIMENSIONS);
    assertThat(Jgem.call("info", index).succeeded()).containsPattern("metric +cosine");
  }

  @Test
  void evalTellsJudgmentsFromAnExactRun() throws IOException {
    Path run = file("run", "q Q0 a 1 2 t\nq Q0 b 2 1 t\n");
    Path qrels = file("qrels", "q 0 b 1\nlost 0 a 1\n");

    Outcome judged = Jgem.call("eval", run, qrels, "--json");
    assertFields(judged.json(), "reference queries missing_queries k recall mrr success ndcg");
    assertThat(judged.json().get("mrr").asDouble()).isEqualTo(0.5);
    assertThat(judged.err()).contains("lacks 1 of the queries", "at most 2 hits");
    assertThat(Jgem.call("eval", run, qrels, "-c").succeeded()).containsPattern("mrr@10 +0.2500");

    Path exact = file("exact", "q Q0 a 1 9 t\nq Q0 c 2 8 t\nq Q0 b 3 7 t\n");
    JsonNode overlap = Jgem.call("eval", run, exact, "-k2", "--json").json();
    assertThat(overlap.get("reference").asText()).isEqualTo("exact");
    assertThat(overlap.get("recall").asDouble()).isEqualTo(0.5);

    Jgem.call("eval", qrels, run).refused("not a run");
    Jgem.call("eval", run, file("other", "Q 0 a 1\n")).refused("no query id is in both");
  }

  @Test
  void evalWarnsOfIdsThatOnlyLookTheSame() throws IOException {
    Outcome outcome =
        Jgem.call("eval", file("run", "q Q0 caf\u00e9 1 2 t"), file("qrels", "q 0 cafe\u0301 1"));
    assertThat(outcome.succeeded()).containsPattern("mrr@10 +0.0000");
    assertThat(outcome.err()).contains("accents of 'café'");
  }

  @Test
  void benchMeasuresRecallAgainstItsOwnOrAGivenExactRun() throws IOException {
    buildIndex();
    Path input = folder(queries);
    JsonNode own =
        Jgem.call(
                "bench",
                index,
                input,
                "--seconds=0",
                "--callers=1,3",
                "--recall-queries=2",
                "--json")
            .json();
    assertFields(
        own,
        "k effort strategy threads queries recall recall_queries latency_samples latency_ms"
            + " stage_ms stage_documents throughput");
    assertFields(own.get("latency_ms"), "mean p50 p99 p99_9 max");
    assertFields(own.get("stage_ms"), "table candidates rescore rerank");
    assertFields(own.at("/throughput/1"), "callers queries_per_second");
    assertThat(own.get("recall").asDouble()).isEqualTo(1);
    assertThat(own.get("recall_queries").asInt()).isEqualTo(2);
    assertThat(own.get("latency_samples").asInt()).isEqualTo(5);
    assertThat(own.at("/stage_documents/rerank").asDouble()).isEqualTo(70);

    String run = Jgem.call("search", index, input, "-k1", "--format=trec").succeeded();
    Path oneWrong = file("exact", run.replaceFirst("Q0 d", "Q0 other"));
    assertThat(Jgem.call("bench", index, input, "--seconds=0", "-k1", "--exact", oneWrong).out())
        .containsPattern("recall@1 +0.8000");
    Jgem.call("bench", index, input, "--exact", oneWrong).refused("too few for recall@10");
  }

  @Test
  void demoAnswersFromTheManualAndCleansUp() throws IOException {
    Path scratch = Files.createDirectory(temp.resolve("scratch"));
    ProcessBuilder demo = Jgem.process("demo");
    demo.command().add(1, "-Djava.io.tmpdir=" + scratch);

    assertThat(Outcome.of(demo.start()).succeeded())
        .containsPattern("power cut\\?\n  live.md#")
        .containsPattern("refused\\?\n  inputs.md#")
        .contains("«power»");
    // ONNX Runtime leaves an empty folder of its own, so check only for jgem's files.
    assertThat(scratch).isDirectoryNotContaining("glob:**jgem*");
  }

  private static void assertFields(JsonNode object, String names) {
    assertThat(object.fieldNames()).toIterable().contains(names.split(" ", -1));
  }
}
