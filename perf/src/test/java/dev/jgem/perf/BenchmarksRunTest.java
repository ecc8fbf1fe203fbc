package dev.jgem.perf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.Storage;
import dev.jgem.io.Run;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.GeneratedSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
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

/** Runs every benchmark on a tiny set and checks its output, but not the measured times. */
class BenchmarksRunTest {
  @TempDir static Path folder;

  private static String perf(String... arguments) {
    StringWriter out = new StringWriter();
    assertThat(Main.commandLine().setOut(new PrintWriter(out)).execute(arguments)).isZero();
    return out.toString();
  }

  private static void assertRefused(String message, String... arguments) {
    StringWriter err = new StringWriter();
    assertThat(Main.commandLine().setErr(new PrintWriter(err)).execute(arguments)).isEqualTo(2);
    assertThat(err.toString()).contains(message);
  }

  private static String path(String name) {
    return folder.resolve(name).toString();
  }

  /**
   * Writes a BEIR collection without queries, and returns its path. {@code copies} says how many
   * documents have each text.
   */
  private static String corpus(String name, Map<String, Integer> copies) throws IOException {
    List<String> lines = new ArrayList<>();
    new TreeMap<>(copies)
        .forEach(
            (text, count) -> {
              for (int i = 0; i < count; i++) {
                lines.add("{\"_id\": \"d%s\", \"text\": \"%s\"}".formatted(lines.size(), text));
              }
            });
    Files.write(Files.createDirectories(folder.resolve(name)).resolve("corpus.jsonl"), lines);
    return path(name);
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
        "in-lucene; (?s)forceMerge.*\\| jgem in Lucene, one segment, `balanced` \\| (0\\.9|1\\.0)",
        "profile; (?s)\\| `searchAll`( \\| [.,\\d]+){4}.*\\| 1000( \\| 1\\.000 in [.\\d]+ ms){3}",
        "fit; \\| accurate \\| fitted \\| (0\\.99|1\\.00)\\d+ \\| [.\\d]+ \\| new EffortSettings",
        "ablations; (?s)\\| MVG[^|]+\\| \\d+ \\| 1\\.0 \\|.*\\| no shortcuts \\| \\d.*\\| with the full table",
        "routes; (?s)\\| the hardest tenth \\| 0\\.95( \\| [.\\d]+){3}.*\\| a whole document \\| 0\\.98",
        "graph-cost; (?s)\\| `none`( \\| [.,\\d]+){6}.*\\| `paper`( \\| [.,\\d]+){6}",
        "storage; (?s)\\| `i8` \\| [.\\d]+ \\| (0\\.9|1\\.0)\\d+ .*\\| `i8` \\| [.\\d]+ in [.\\d]+ ms( \\| [.\\d]+){3}",
        "plan; \\| tiny, `f16`( \\| [,\\d]+){3} \\| [-+]\\d\\.\\d% .*\\| (0\\.9|1\\.0)\\d+ in",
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
        "presets tiny --no-gem; \\| tiny \\| \\d+ s( \\| [.\\d]+ in [.\\d]+ ms){3} \\|\\R",
        "noise --documents=200 --dimensions=16,24; \\| 24( \\| [.\\d]+ in [.\\d]+ ms){3} \\| [.\\d]+ ms",
        "long-queries --documents=50 --dimensions=16 --query-tokens=8,1024; \\| 1,024 \\| [.\\d]+ ms( \\| [.\\d]+ at [.,\\d]+ times){3}",
        "drift donor --documents=270 --metrics=cosine,l2 --shares=0.05 --scales=5 --foreign tiny; (?s)rotated.*shifted.*from tiny.*\\| l2 \\| scaled by 5.0 \\| 5% \\| new( \\| [ /.\\d]+ in [.\\d]+ ms){2}",
        "decay tiny --retrainings=1; \\| after retraining 1( \\| [.,\\d]+){5}",
        "filters tiny --shares=0.5,0.05; \\| the last 5.0% \\| 1\\.000 in",
        "serving tiny --idle-seconds=0.1; \\| `exact` \\| 2.00 \\|",
        "groups tiny; \\| a threshold \\| (0\\.9|1\\.0)",
        "many-indexes tiny --indexes=3; (?s)\\| 3 \\| \\d.*\\| all in turn \\| 1\\.000 in",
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
  void theParameterStudiesAreWrittenAsTablesAndOnePicture() throws IOException {
    String tables =
        perf(
            "parameters",
            path("tiny"),
            "--work",
            folder.toString(),
            "--reuse",
            "--queries=4",
            "--passes=1",
            "--plot",
            path("studies.png"));
    assertThat(tables).contains("| t = 4 |", "| r = 3 (", "| 48 and 200 (", "| rerank = 800 |");
    assertThat(ImageIO.read(folder.resolve("studies.png").toFile()).getHeight()).isEqualTo(3 * 440);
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

    perf("ask", path("expanded"), path("encoded"), beir.toString(), "--style=expanded");
    assertThat(new BenchSet(folder.resolve("expanded")).queries())
        .extracting(query -> query.vectors().tokens())
        .containsExactly(32);
  }

  @Test
  void newSetsShareTheProjectionOfAnother() throws IOException {
    String zoo = corpus("zoo", Map.of("An owl hunts.", 10, "Cats purr very loudly.", 1));
    String law = corpus("law", Map.of("Taxes are due.", 1));
    perf("encode", path("animals"), zoo, "--cone=1", "--dimensions=96");
    assertThat(new BenchSet(folder.resolve("animals")).dimensions()).isEqualTo(96);
    perf("encode", path("taxes"), law, "--projection", path("animals/projection"));
    perf("ask", path("rare"), path("animals"), zoo, "--style=rare");
    perf("ask", path("keywords"), path("animals"), zoo, "--style=keywords");
    perf("ask", path("offtopic"), path("rare"), law, "--style=offtopic");

    Run rare = new BenchSet(folder.resolve("rare")).workload().truth();
    assertThat(rare.queries()).containsExactly("hunts");
    assertThat(rare.ranking("hunts").getLast().document()).isEqualTo("zoo:d10");
    Run keywords = new BenchSet(folder.resolve("keywords")).workload().truth();
    assertThat(keywords.ranking("zoo:d10").getFirst().document()).isEqualTo("zoo:d10");
    BenchSet offtopic = new BenchSet(folder.resolve("offtopic"));
    assertThat(offtopic.documentOwner().name()).isEqualTo("animals");
    assertThat(offtopic.queries()).isEqualTo(new BenchSet(folder.resolve("taxes")).queries());

    assertRefused("already holds a set", "ask", path("rare"), path("animals"), zoo, "--style=rare");
    assertRefused("no query", "ask", path("none"), path("animals"), law, "--style=rare");
    assertRefused("--projection", "ask", path("none"), path("tiny"), zoo, "--style=rare");
    assertThat(folder.resolve("none")).doesNotExist();
    perf("encode", path("wider"), law, "--projection", path("animals/projection"), "--cone=2");
    assertRefused("another projection", "drift", path("animals"), "--foreign", path("wider"));
  }

  @Test
  void setsThatShareDocumentsShareAnIndex(@TempDir Path work) throws IOException {
    perf("generate", path("owner"), "--documents", "20");
    Path linked = Files.createDirectories(folder.resolve("linked"));
    for (String name : List.of("docs", "queries", "exact.trec")) {
      Files.createSymbolicLink(linked.resolve(name), Path.of("..", "owner", name));
    }
    assertThat(
            perf("lucene", path("owner"), path("linked"), "--work", work.toString(), "--queries=2"))
        .contains("Engine, on linked");
    assertThat(work).isDirectoryNotContaining("glob:**/linked*");

    IndexWorkspace workspace = new IndexWorkspace(work, false);
    IndexWorkspace.Built first =
        workspace.index(new BenchSet(folder.resolve("owner")), Storage.F16, false);
    // A second build would have recorded a different build time.
    assertThat(workspace.index(new BenchSet(linked), Storage.F16, false)).isEqualTo(first);
    assertThat(new IndexWorkspace(work, true).index(new BenchSet(linked), Storage.F16, false))
        .isEqualTo(first);
  }

  @Test
  void reuseTellsSetsOfTheSameNameApart(@TempDir Path work) throws IOException {
    BenchSet first = GeneratedSet.write(folder.resolve("here/twin"), 20);
    BenchSet second = GeneratedSet.write(folder.resolve("there/twin"), 30);
    for (BenchSet set : List.of(first, second, first)) {
      IndexWorkspace workspace = new IndexWorkspace(work, true);
      try (Index plain = Index.open(workspace.index(set, Storage.F16, false).index());
          Index labelled = Index.open(workspace.indexWithFilterFields(set).index())) {
        assertThat(plain.info().documents()).isEqualTo(set.size());
        assertThat(labelled.info().documents()).isEqualTo(set.size());
      }
    }

    // An index without a record of its source is reused, and so keeps its build time.
    IndexWorkspace.Built kept = new IndexWorkspace(work, true).index(first, Storage.F16, false);
    Files.delete(work.resolve("twin-f16.source"));
    assertThat(new IndexWorkspace(work, true).index(first, Storage.F16, false)).isEqualTo(kept);
  }

  @Test
  void keptAnswersCoverNewQueriesAndDoNotOutliveTheirIndex(@TempDir Path work) throws IOException {
    BenchSet first = GeneratedSet.write(folder.resolve("here/pair"), 20);
    BenchSet second = GeneratedSet.write(folder.resolve("there/pair"), 30);
    for (BenchSet set : List.of(first, second)) {
      IndexWorkspace workspace = new IndexWorkspace(work, true);
      IndexWorkspace.Built built = workspace.index(set, Storage.F16, false);
      for (int count : new int[] {2, 5, 5}) {
        QueryWorkload expected = set.workload().limit(count);
        Run answers = workspace.exactAnswers(built, expected.queries()).truth();
        for (Document query : expected.queries()) {
          assertThat(answers.ranking(query.id()))
              .hasSize(set.size())
              .first()
              .extracting(Run.Entry::document)
              .isEqualTo(expected.truth().ranking(query.id()).getFirst().document());
        }
      }
    }
  }

  @Test
  void driftRefusesWhatItCannotMeasure() {
    assertRefused("between 0 and 1", "drift", path("tiny"), "--shares=14");
    assertRefused("60 documents to add", "drift", path("tiny"), "--shares=0.5");
    assertRefused("--foreign", "drift", path("tiny"), "--kinds=foreign");
  }

  @Test
  void theBatchedTrueAnswersAreThoseOfExactSearch() throws IOException {
    BenchSet set = new BenchSet(folder.resolve("tiny"));
    QueryWorkload workload = set.workload().limit(10);
    try (Index index =
        Index.open(new IndexWorkspace(folder, true).index(set, Storage.F16, false).index())) {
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
