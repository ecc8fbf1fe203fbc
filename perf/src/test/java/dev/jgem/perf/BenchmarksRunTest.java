package dev.jgem.perf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.Storage;
import dev.jgem.io.Run;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.Workload;
import dev.jgem.perf.data.Workspace;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs every benchmark on a tiny set, and judges no time. */
class BenchmarksRunTest {
  @TempDir static Path folder;

  private static String perf(String... arguments) {
    StringWriter out = new StringWriter();
    assertThat(Main.commandLine().setOut(new PrintWriter(out)).execute(arguments)).isZero();
    return out.toString();
  }

  @BeforeAll
  static void generate() {
    perf("generate", folder.resolve("tiny").toString(), "--documents", "300");
    perf("generate", folder.resolve("donor").toString(), "--documents", "450");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "presets; \\| tiny \\| \\d+ s( \\| (0\\.9|1\\.0)\\d+ in [.\\d]+ ms){5}",
        "recall; \\| gem accurate \\| (0\\.9|1\\.0)",
        "lucene; \\| Lucene, N=1000 \\| (0\\.99|1\\.00)",
        "profile; \\| 1000( \\| 1\\.000 in [.\\d]+ ms){3}",
        "ablations; \\| no shortcuts \\| \\d",
        "scale; \\| 10 times tiny \\| \\d{3},\\d{3} \\|"
      })
  void aCommandPrintsItsTable(String command, String row) {
    String set = folder.resolve("tiny").toString();
    assertThat(perf(command, set, "--work", folder.toString(), "--reuse", "--queries", "10"))
        .containsPattern(row);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "grow tiny; \\| grown \\| [,\\d]+ \\| [.\\d]+( \\| (0\\.9|1\\.0)\\d+ in [.\\d]+ ms){2}",
        "grow tiny donor; \\| 150 replaced, compacted \\|",
        "filters tiny --shares=0.5,0.05; \\| the last 5.0% \\| 1\\.000 in",
        "serving tiny --idle-seconds=0.1; \\| `exact` \\| 2.00 \\|",
        "startup tiny; \\| 0( \\| [.,\\d]+){3}",
        "soak tiny --minutes=0.02; \\| 0.0( \\| [.,\\d]+){4}",
        "writes tiny tiny --seconds=0.05; \\| delete( \\| [.\\d]+){3}"
      })
  void aCommandOnALiveIndexPrintsItsTable(String command, String row) {
    Stream<String> words =
        Stream.of(command.split(" "))
            .map(word -> word.matches("tiny|donor") ? folder.resolve(word).toString() : word);
    assertThat(
            perf(
                Stream.concat(
                        words, Stream.of("--work", folder.toString(), "--reuse", "--queries", "10"))
                    .toArray(String[]::new)))
        .containsPattern(row);
  }

  @Test
  void aBeirFolderBecomesASet() throws IOException {
    Path beir = Files.createDirectories(folder.resolve("pets/qrels")).getParent();
    Files.writeString(
        beir.resolve("corpus.jsonl"),
        "{\"_id\": \"a\", \"text\": \"Taxes are due.\"}\n{\"_id\": \"b\", \"text\": \"Cats purr.\"}");
    Files.writeString(beir.resolve("queries.jsonl"), "{\"_id\": \"q\", \"text\": \"kitten\"}");
    Files.writeString(beir.resolve("qrels/test.tsv"), "query-id\tcorpus-id\tscore\nq\tb\t1");
    perf("encode", folder.resolve("encoded").toString(), beir.toString());
    BenchSet set = new BenchSet(folder.resolve("encoded"));
    assertThat(set.workload().truth().top("pets:q", 1).getFirst().document()).isEqualTo("pets:b");
    assertThat(set.labels().relevant("pets:q")).containsExactly("pets:b");
    assertThat(set.workload().queries().getFirst().vectors().dimensions()).isEqualTo(128);
  }

  @Test
  void theBatchedTrueAnswersAreThoseOfExactSearch() throws IOException {
    BenchSet set = new BenchSet(folder.resolve("tiny"));
    Workload workload = set.workload().limit(10);
    try (Index index =
        Index.open(new Workspace(folder, true).index(set, Storage.F16, false).index())) {
      for (Document query : workload.queries()) {
        List<Hit> hits = index.searchExact(query.vectors(), 10).hits();
        assertThat(workload.truth().top(query.id(), 10))
            .extracting(Run.Entry::document)
            .containsExactlyInAnyOrderElementsOf(hits.stream().map(Hit::id).toList());
      }
    }
  }

  @Test
  void everyJmhBenchmarkRuns() throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .forks(0)
                    .warmupIterations(0)
                    .measurementIterations(1)
                    .measurementTime(TimeValue.milliseconds(5))
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run();
    assertThat(results)
        .allMatch(result -> result.getPrimaryResult().getScore() > 0)
        .extracting(result -> result.getParams().getBenchmark().replace("dev.jgem.perf.jmh.", ""))
        .contains("FmaPeak.peak", "KernelBenchmark.maxSim", "QueryBenchmark.search");
  }
}
