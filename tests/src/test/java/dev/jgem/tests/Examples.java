package dev.jgem.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** The Java blocks of the manual, each as a program. */
final class Examples {
  private static final Pattern BLOCK = Pattern.compile("(?s)```java\n(.*?)```");

  private Examples() {}

  static List<String> of(String page) throws IOException {
    return BLOCK
        .matcher(Files.readString(Path.of("..", page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  /** The README's, which needs nothing around it. */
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
