package dev.jgem.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Extracts the Java code blocks from the documentation, and runs programs for the tests. */
final class Examples {
  private static final Pattern BLOCK = Pattern.compile("(?s)```java\n(.*?)```");

  private Examples() {}

  /** Returns the Java code blocks of a Markdown page, whose path is relative to the repository. */
  static List<String> of(String page) throws IOException {
    return BLOCK
        .matcher(Files.readString(Path.of("..", page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  /** Returns the README's first Java block, which is self-contained, as a complete source file. */
  static String readmeProgram(String packageName) throws IOException {
    return "package "
        + packageName
        + "; import dev.jgem.*; import java.nio.file.*; import java.util.stream.*;\n"
        + "public class Example { public static void main(String[] args) throws Exception {\n"
        + of("README.md").getFirst()
        + "} }";
  }

  static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  static Outcome run(Path folder, Object... command) throws IOException {
    ProcessBuilder process =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .directory(folder.toFile());
    process.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return Outcome.of(process.start());
  }

  static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }
}
