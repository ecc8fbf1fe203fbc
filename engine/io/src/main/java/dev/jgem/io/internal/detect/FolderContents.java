package dev.jgem.io.internal.detect;

import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** All the files under a folder, in the natural order of their paths. */
final class FolderContents {
  /** The files that are normal beside a data set, and that nobody means to index with it. */
  private static final Pattern BOILERPLATE =
      Pattern.compile(
          "(?i)(readme|licen[cs]e|copying|source|notice|citation|changelog)([-_][a-z]{2,6})?(\\.(md|txt|rst|cff|bib))?|_success|_(common_)?metadata"
              + "|(state|dataset_infos?|dataset_dict|info|config)\\.json|.*\\.crc");

  final Path folder;
  final List<Entry> files = new ArrayList<>();

  /** The number of hidden files and folders, which are not looked into. */
  long hidden;

  /**
   * One file.
   *
   * @param relative the path from the folder, with slashes between its parts
   */
  record Entry(Path path, String relative) {
    boolean isAtTop() {
      return !relative.contains("/");
    }

    boolean isNamed(String pattern) {
      return InputFiles.isNamed(path, pattern) && Files.isRegularFile(path);
    }

    boolean isBoilerplate() {
      return BOILERPLATE.matcher(String.valueOf(path.getFileName())).matches();
    }
  }

  /** Lists a folder. A symbolic link to a folder is listed as a file, and is not followed. */
  FolderContents(Path folder) throws IOException {
    this.folder = folder;
    collect(folder, "");
  }

  private void collect(Path parent, String prefix) throws IOException {
    List<Path> visible = InputFiles.list(parent);
    try (Stream<Path> all = Files.list(parent)) {
      hidden += all.count() - visible.size();
    }
    for (Path path : visible) {
      String relative = prefix + path.getFileName();
      if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS) && Files.isReadable(path)) {
        collect(path, relative + "/");
      } else {
        files.add(new Entry(path, relative));
      }
    }
  }

  List<Entry> matching(Predicate<Entry> test) {
    return files.stream().filter(test).toList();
  }

  /** Counts files that are not read, and names them in a warning. */
  void reportLeftOut(List<Entry> leftOut, String reason, ReadLog log) {
    if (!leftOut.isEmpty()) {
      log.leftOut("files", leftOut.size());
      log.warn(
          folder
              + ": left out "
              + UsualNames.listed(leftOut.stream().map(Entry::relative).toList())
              + ", "
              + reason);
    }
  }
}
