package dev.jgem.io.internal.items;

import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** File helpers and error messages that all format readers share. */
public final class InputFiles {
  private InputFiles() {}

  public static InvalidInputException invalid(Path file, String cause) {
    return invalid(file.toString(), cause);
  }

  public static InvalidInputException invalid(String origin, String cause) {
    return new InvalidInputException(origin + ": " + cause);
  }

  /** Lists a folder's entries, except hidden ones, in the natural order of their names. */
  public static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> paths = Files.list(folder)) {
      return paths
          .filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
          .sorted(
              Comparator.comparing(
                  path -> String.valueOf(path.getFileName()), UsualNames.NATURAL_ORDER))
          .toList();
    }
  }

  /** Returns {@code file}, and throws if it is missing or is a folder. A pipe is accepted. */
  public static Path existing(Path file) {
    if (Files.isDirectory(file)) {
      throw invalid(file, "is a folder, not a file");
    }
    if (Files.notExists(file)) {
      throw invalid(file, "no such file");
    }
    return file;
  }

  public static InvalidInputException pickled(String what) {
    return invalid(
        what,
        "holds pickled objects, which can run code and are never loaded; in Python, load it and"
            + " save its list of matrices with np.savez(\"vectors.npz\","
            + " vectors=np.concatenate(matrices), lengths=[len(m) for m in matrices]), turning"
            + " tensors into arrays with .float().numpy()");
  }

  public static boolean isNamed(Path file, String pattern) {
    return String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).matches(pattern);
  }
}
