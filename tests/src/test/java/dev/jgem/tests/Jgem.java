package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs the command line. Arguments may be strings, numbers or paths. */
final class Jgem {
  private Jgem() {}

  /** Runs a command in this JVM, which is faster when the test does not need a real process. */
  static Outcome call(Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status = Main.run(out, err, words(args).toArray(String[]::new));
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a command in a new process. */
  static Outcome fork(Object... args) throws IOException {
    return Outcome.of(process(args).start());
  }

  /** Prepares a process with a small heap, ASCII output and a locale that uses decimal commas. */
  static ProcessBuilder process(Object... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("--add-modules=jdk.incubator.vector", "-Xmx96m", "-Duser.language=de"));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(List.of("-Dstdout.encoding=US-ASCII", "-Dstderr.encoding=US-ASCII"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(words(args));
    return new ProcessBuilder(command);
  }

  private static List<String> words(Object... args) {
    return Arrays.stream(args).map(String::valueOf).toList();
  }
}
