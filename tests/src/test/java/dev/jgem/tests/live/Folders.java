package dev.jgem.tests.live;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Folders that hold files alone. */
final class Folders {
  private Folders() {}

  static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  /** The numbers in the names of an index's files. */
  static List<String> generations(Path folder) throws IOException {
    return files(folder).stream()
        .map(file -> file.getFileName().toString().replaceAll("\\D", ""))
        .filter(number -> !number.isEmpty())
        .distinct()
        .toList();
  }

  /** Leaves the lock out: closing that file would unlock it. */
  static Path copy(Path from, Path to) throws IOException {
    delete(to);
    Files.createDirectories(to);
    for (Path file : files(from)) {
      if (!file.endsWith("write.lock")) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
    return to;
  }

  static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      for (Path file : files(folder)) {
        Files.delete(file);
      }
      Files.delete(folder);
    }
  }
}
