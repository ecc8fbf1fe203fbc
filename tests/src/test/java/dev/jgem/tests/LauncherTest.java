package dev.jgem.tests;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs copies of the scripts on a pretend machine, whose Java and Maven only say how they ran. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  private static final String TOOLS =
      "bash dirname readlink find xargs cksum sort tr ln rm mv mkdir mktemp tar sleep cat awk";
  private static final String SOURCE = "engine/cli/src/main/A.java";

  @TempDir Path temp;
  private Path root;
  private Path bin;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void makeAMachineWithJava17() throws IOException {
    root = temp.resolve("my checkout");
    for (String name :
        List.of("pom.xml", ".mvn/jvm.config", "layout-spec/pom.xml", "docs/cli.md", SOURCE)) {
      write(root.resolve(name), "");
    }
    Files.createDirectory(root.resolve("scripts"));
    for (String name :
        List.of(
            "jgem",
            "build",
            "scripts/find-jdk.sh",
            "scripts/last-release",
            "scripts/launcher-jars.sh",
            "scripts/skipped-tests",
            "scripts/run-jgem.sh")) {
      Files.copy(Path.of("..", name), root.resolve(name), COPY_ATTRIBUTES);
    }
    bin = Files.createDirectory(temp.resolve("bin"));
    for (String tool : TOOLS.split(" ", -1)) {
      script(bin.resolve(tool), "exec '" + onPath(tool) + "' \"$@\"\n");
    }
    script(
        bin.resolve("mvn"),
        """
        echo "mvn $*"
        echo "$JAVA_HOME" >>"$HOME/builds"
        mkdir -p engine/cli/target/lib
        : >engine/cli/target/jgem-cli-0.jar
        """);
    Path old = jdk("jvms/old", "17.0.2");
    Files.createSymbolicLink(bin.resolve("java"), old.resolve("bin/java"));
    environment.put("PATH", bin.toString());
    environment.put("HOME", temp.toString());
    environment.put("JAVA_HOME", old.toString());
    environment.put("JGEM_JDK_DIRS", temp.resolve("none") + ":" + temp.resolve("jvms"));
  }

  @Test
  void saysHowToGetAJdk() throws IOException {
    Files.delete(jdk("jvms/only a runtime", "25").resolve("bin/javac"));
    run(root.resolve("jgem"), "demo").failed(1, "no JDK 25", "install", "JGEM_JAVA_HOME");
    run(root.resolve("build")).failed(1, "no JDK 25");

    jdk("jvms/new", "25");
    environment.put("JGEM_JAVA_HOME", environment.get("JAVA_HOME"));
    run(root.resolve("jgem")).failed(1, "JGEM_JAVA_HOME", "not a JDK 25");
  }

  @Test
  void saysHowToGetMaven() throws IOException {
    jdk("jvms/new", "25");
    Files.delete(bin.resolve("mvn"));
    run(root.resolve("jgem"), "demo").failed(1, "no Maven", "install");
  }

  @Test
  void passesArgumentsThroughALinkToTheJdkItFound() throws IOException {
    Path jdk = jdk("jvms/the new one/Contents/Home", "25.0.1");
    Path link = Files.createSymbolicLink(bin.resolve("jgem"), Path.of("../my checkout/jgem"));
    environment.put("JAVA_OPTS", "-Xmx1g -Dglob=*");

    Outcome outcome = run(link, "info", "two words", "");

    assertThat(outcome.succeeded().lines())
        .startsWith(jdk.resolve("bin/java").toString(), "--add-modules", "jdk.incubator.vector")
        .containsSequence("-Xmx1g", "-Dglob=*")
        .endsWith("dev.jgem.cli.Main", "info", "two words", "");
    assertThat(outcome.err()).contains("-Dquick");
    assertThat(root.resolve("engine/cli/target")).doesNotExist();
  }

  @Test
  void buildsOnceForEachStateOfTheSources() throws IOException {
    jdk("jvms/new", "25");
    Path jgem = root.resolve("jgem");
    List.of(start(jgem), start(jgem)).forEach(process -> Outcome.of(process).succeeded());
    run(jgem).succeeded();
    assertThat(Files.readAllLines(temp.resolve("builds"))).hasSize(1);

    write(root.resolve(SOURCE), "changed");
    Process dead = start(bin.resolve("sleep"), "0").onExit().join();
    Files.createSymbolicLink(root.resolve("target/launcher/lock"), Path.of("" + dead.pid()));
    run(jgem).succeeded();
    assertThat(Files.readAllLines(temp.resolve("builds"))).hasSize(2);
  }

  @Test
  void aCheckedBuildDropsUncheckedClasses() throws IOException {
    jdk("jvms/new", "25");
    Path build = root.resolve("build");
    Path compiled = root.resolve("engine/cli/target/classes/A.class");
    write(compiled, "");
    run(build, "-Dquick", "compile").succeeded();
    assertThat(compiled).exists();

    assertThat(run(build).succeeded()).endsWith(" verify\n");
    assertThat(compiled).doesNotExist();
  }

  @Test
  void aFullBuildComparesTheApiWithTheLastReleaseIfGitHasIt() throws IOException {
    jdk("jvms/new", "25");
    script(root.resolve("scripts/release-jars"), "echo \"jars of $1\"\n");
    script(bin.resolve("git"), "exit 1\n");
    Outcome without = run(root.resolve("build"));
    assertThat(without.succeeded()).doesNotContain("baseline");
    assertThat(without.err()).contains("was not compared");

    script(bin.resolve("git"), "exit 0\n");
    String release = Files.readString(root.resolve("scripts/last-release")).strip();
    assertThat(run(root.resolve("build")).succeeded()).contains("-Dbaseline=jars of " + release);
  }

  @Test
  void aFullBuildListsTheTestsThatLackedSharedData() throws IOException {
    jdk("jvms/new", "25");
    write(
        temp.resolve("report.xml"),
        """
        <testcase name="runs" classname="a.ATest" time="0.1"/>
        <testcase name="needsData" classname="a.ATest" time="0.0">
          <skipped message="Assumption failed: ../../../shared/data/x is absent"/>
        </testcase>
        <testcase name="needsWindows" classname="a.ATest" time="0.0">
          <skipped message="Disabled on operating system: Linux"/>
        </testcase>
        """);
    script(
        bin.resolve("mvn"),
        """
        sleep 1
        mkdir -p engine/io/target/surefire-reports
        cat "$HOME/report.xml" >engine/io/target/surefire-reports/TEST-a.ATest.xml
        """);

    assertThat(run(root.resolve("build")).succeeded())
        .contains("../shared is absent", "a.ATest.needsData")
        .doesNotContain("runs", "needsWindows");
  }

  private Path jdk(String name, String version) throws IOException {
    Path home = temp.resolve(name);
    write(home.resolve("release"), "IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"" + version + "\"\n");
    script(home.resolve("bin/java"), "printf '%s\\n' \"$0\" \"$@\"\n");
    script(home.resolve("bin/javac"), "");
    return home;
  }

  private Outcome run(Path script, String... args) throws IOException {
    return Outcome.of(start(script, args));
  }

  private Process start(Path program, String... args) throws IOException {
    List<String> command = new ArrayList<>(List.of(args));
    command.addFirst(program.toString());
    ProcessBuilder builder = new ProcessBuilder(command).directory(temp.toFile());
    builder.environment().clear();
    builder.environment().putAll(environment);
    return builder.start();
  }

  private static Path onPath(String tool) {
    return Arrays.stream(System.getenv("PATH").split(":", -1))
        .map(folder -> Path.of(folder, tool))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow();
  }

  private static void script(Path file, String body) throws IOException {
    write(file, "#!/bin/sh\n" + body);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }
}
