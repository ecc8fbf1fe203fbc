package dev.jgem.tests.live;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Lists, copies and deletes folders that have no subfolders. */
final class Folders {
  private Folders() {}

  static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  /** Returns the distinct generation numbers in the names of an index's files. */
  static List<String> generations(Path folder) throws IOException {
    return files(folder).stream()
        .map(file -> file.getFileName().toString().replaceAll("\\D", ""))
        .filter(number -> !number.isEmpty())
        .distinct()
        .toList();
  }

  /**
   * Copies a folder without {@code write.lock}, because opening and closing that file would release
   * this process's lock on it.
   */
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
