package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIf;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the packaged archive and jars in the ways that users use them. The tests are disabled in a
 * quick build, which does not package those files.
 */
@DisabledIf("isQuick")
class ReleaseTest {
  private static final String VERSION = System.getProperty("jgem.version");
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final String VECTORS = "--add-modules=jdk.incubator.vector";

  @TempDir static Path unpacked;
  @TempDir Path temp;

  private static Path home;

  static boolean isQuick() {
    return System.getProperty("quick") != null;
  }

  @BeforeAll
  static void unpack() throws IOException {
    Path folder = Files.createDirectory(unpacked.resolve("my tools"));
    Examples.run(
            folder, "tar", "-xzf", ROOT.resolve("engine/cli/target/jgem-" + VERSION + ".tar.gz"))
        .succeeded();
    home = folder.resolve("jgem-" + VERSION);
  }

  private static Path jar(String folder, String module, String classifier) {
    return ROOT.resolve(folder + "/target/jgem-" + module + "-" + VERSION + classifier + ".jar");
  }

  @Test
  void theArchiveBuildsAndSearchesThroughALink() throws IOException {
    Path link = Files.createSymbolicLink(temp.resolve("jgem"), home.resolve("bin/jgem"));
    Examples.write(temp.resolve("my notes/a.txt"), "Cats purr when they are content.");
    Examples.write(temp.resolve("my notes/b.txt"), "Taxes are due in April.");
    Examples.run(temp, link, "build", "my index", "my notes").succeeded();
    assertThat(Examples.run(temp, link, "search", "my index", "a happy kitten", "-k1").succeeded())
        .contains("a.txt#1");
    String completion = Examples.run(temp, link, "completion").succeeded();
    Files.writeString(
        temp.resolve("complete.sh"),
        completion
            + "\nCOMP_LINE='jgem search --effort ac' COMP_WORDS=($COMP_LINE) COMP_CWORD=3; _complete_jgem; echo \"${COMPREPLY[@]}\""
            + "\nCOMP_LINE='jgem build --storage i' COMP_WORDS=($COMP_LINE) COMP_CWORD=3; _complete_jgem; echo \"${COMPREPLY[@]}\"");
    assertThat(Examples.run(temp, "bash", "complete.sh").succeeded()).contains("accurate", "i8");
  }

  @Test
  void theArchiveBuildsShardsThatItSearchesAsOne() throws IOException {
    Path documents = Corpora.write(temp.resolve("documents"), Corpora.random("d", 3000));
    Path queries = Corpora.write(temp.resolve("queries"), Corpora.random("q", 3));
    Path jgem = home.resolve("bin/jgem");
    Examples.run(
            temp, "env", "SPARK_HOME=", jgem, "spark", "build", "shards", documents, "--shards=2")
        .failed(1, "SPARK_HOME");
    Examples.write(temp.resolve("old/jars/spark-core_2.13-4.1.0.jar"), "");
    Examples.run(
            temp,
            "env",
            "SPARK_HOME=old",
            jgem,
            "spark",
            "build",
            "shards",
            documents,
            "--shards=2")
        .failed(1, "4.3 or later");
    assertThat(
            Examples.run(
                    temp,
                    "env",
                    "SPARK_LOCAL_IP=127.0.0.1",
                    "SPARK_HOME=" + ROOT.resolve("engine/spark/target/spark"),
                    jgem,
                    "spark",
                    "build",
                    "shards",
                    documents,
                    "--shards=2")
                .succeeded())
        .contains("in 2 shards: 3000 documents");
    Jgem.call("build", temp.resolve("whole"), documents).succeeded();
    assertThat(Jgem.call("search", temp.resolve("shards"), queries, "--effort=exact").succeeded())
        .isEqualTo(
            Jgem.call("search", temp.resolve("whole"), queries, "--effort=exact").succeeded());
  }

  @Test
  void sparkSubmitRunsItsJar() throws IOException {
    Path documents = Corpora.write(temp.resolve("documents"), Corpora.random("d", 10));
    Examples.run(
            temp,
            "env",
            "SPARK_LOCAL_IP=127.0.0.1",
            Examples.java(),
            VECTORS,
            "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
            "-cp",
            ROOT.resolve("engine/spark/target/spark/jars") + "/*",
            "org.apache.spark.deploy.SparkSubmit",
            "--master",
            "local[1]",
            home.resolve("jgem-spark-submit.jar"),
            "spark",
            "build",
            "shards",
            documents,
            "--shards=2")
        .succeeded();
    assertThat(Jgem.call("info", temp.resolve("shards"), "--json").json().get("documents").asInt())
        .isEqualTo(10);
  }

  /**
   * The project's local Maven repository starts with only jgem's artifacts. All other artifacts
   * come from this build's local repository, so the test needs no network.
   */
  @Test
  void aSeparateMavenProjectRunsTheReadme() throws IOException {
    Path repository = temp.resolve("repository");
    Map.of("parent", ".", "layout-spec", "layout-spec", "core", "engine/core")
        .forEach((module, folder) -> install(repository, module, folder));
    Examples.write(
        temp.resolve("settings.xml"),
        "<settings><mirrors><mirror><id>built</id><mirrorOf>*</mirrorOf><url>%s</url></mirror></mirrors></settings>"
            .formatted(Path.of(System.getProperty("maven.repository")).toUri()));
    Matcher dependency =
        Pattern.compile("(?s)<dependency>.*?</dependency>")
            .matcher(Files.readString(ROOT.resolve("docs/library.md")));
    assertThat(dependency.find()).isTrue();
    Examples.write(
        temp.resolve("pom.xml"),
        """
        <project><modelVersion>4.0.0</modelVersion>
        <groupId>user</groupId><artifactId>app</artifactId><version>1</version>
        <properties><maven.compiler.release>25</maven.compiler.release></properties>
        <dependencies>%s</dependencies></project>
        """
            .formatted(dependency.group()));
    Examples.write(temp.resolve("src/main/java/app/Example.java"), Examples.readmeProgram("app"));
    Outcome maven =
        Examples.run(
            temp,
            "mvn",
            "-B",
            "-q",
            "-s",
            "settings.xml",
            "-Dmaven.repo.local=" + repository,
            "-Dmdep.outputFile=jars",
            "org.apache.maven.plugins:maven-compiler-plugin:3.14.1:compile",
            "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath");
    assertThat(maven.status()).as(maven.out()).isZero();
    String jars = Files.readString(temp.resolve("jars"));
    assertThat(jars.split(":", -1)).hasSize(3);
    assertRunsTheReadme(
        Examples.run(
            temp, Examples.java(), VECTORS, "-cp", "target/classes:" + jars, "app.Example"));

    Examples.write(
        temp.resolve("src/main/java/module-info.java"), "module app { requires dev.jgem; }");
    Examples.run(
            temp,
            Examples.java() + "c",
            "-p",
            jars,
            "-d",
            "app",
            "src/main/java/module-info.java",
            "src/main/java/app/Example.java")
        .succeeded();
    assertRunsTheReadme(
        Examples.run(
            temp,
            Examples.java(),
            VECTORS,
            "--limit-modules=app,jdk.incubator.vector",
            "-p",
            "app:" + jars,
            "-m",
            "app/app.Example"));
  }

  private static void assertRunsTheReadme(Outcome outcome) {
    assertThat(outcome.succeeded()).startsWith("a 1.0\nb 0.707");
    assertThat(outcome.err().lines()).allMatch(line -> line.contains("incubator modules"));
  }

  private static void install(Path repository, String module, String folder) {
    try {
      String name = "jgem-" + module;
      Path target = Files.createDirectories(repository.resolve("dev/jgem/" + name + "/" + VERSION));
      Files.copy(
          ROOT.resolve(folder).resolve("pom.xml"), target.resolve(name + "-" + VERSION + ".pom"));
      if (!module.equals("parent")) {
        Files.copy(jar(folder, module, ""), target.resolve(name + "-" + VERSION + ".jar"));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void theOtherJarsWorkOnTheModulePathAndHaveTheirJavadoc() throws IOException {
    Examples.write(
        temp.resolve("module-info.java"),
        "module app { requires dev.jgem; requires dev.jgem.io; requires dev.jgem.text; requires dev.jgem.service; }");
    Examples.write(
        temp.resolve("app/Example.java"),
        """
        package app;
        class Example { static void main() throws Exception {
          try (var model = dev.jgem.text.TextEncoder.builtIn();
              var input = dev.jgem.io.Input.open(java.nio.file.Path.of("a.jsonl"), dev.jgem.io.ItemKind.QUERY, dev.jgem.io.ReadOptions.defaults())) {
            IO.println(model.encodeQuery(input.nextText().content()).vectors() + " " + dev.jgem.service.RecordedQuery.class.getModule());
          }
        } }
        """);
    Examples.write(temp.resolve("a.jsonl"), "{\"text\": \"cats\"}");
    String lib = home.resolve("lib").toString();
    Examples.run(
            temp,
            Examples.java() + "c",
            "-p",
            lib,
            "-d",
            "out",
            "module-info.java",
            "app/Example.java")
        .succeeded();
    assertThat(
            Examples.run(
                    temp,
                    Examples.java(),
                    "--add-modules=ALL-MODULE-PATH,ALL-DEFAULT",
                    "-p",
                    "out:" + lib,
                    "-m",
                    "app/app.Example")
                .succeeded())
        .contains("[3 x 384] module dev.jgem.service");
    for (String module : List.of("core", "io", "text", "service", "spark")) {
      assertThat(jar("engine/" + module, module, "-sources")).isNotEmptyFile();
      assertThat(jar("engine/" + module, module, "-javadoc")).isNotEmptyFile();
    }
  }
}
