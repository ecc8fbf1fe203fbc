package dev.jgem.io.internal.detect;

import dev.jgem.InvalidInputException;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.documents.DocumentFormat;
import dev.jgem.io.internal.documents.PassageItems;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads every document under a folder as passages, and reports the files that are not read. */
final class DocumentFolder {
  private static final int SNIFFED_BYTES = 4096;

  private DocumentFolder() {}

  /**
   * Returns a file's format, or null if it is no document. A file without extension may be text.
   */
  static @Nullable DocumentFormat formatOf(FolderContents.Entry file) {
    if (!Files.isRegularFile(file.path())) {
      return null;
    }
    if (!file.isNamed("[^.]*")) {
      return DocumentFormat.byName(file.path());
    }
    try {
      String head = FormatDetector.head(file.path(), SNIFFED_BYTES);
      boolean isText =
          !head.isEmpty()
              && !head.startsWith("#!")
              && head.chars().noneMatch(c -> c < ' ' && !Character.isWhitespace(c));
      return head.startsWith("%PDF-") ? DocumentFormat.PDF : isText ? DocumentFormat.PLAIN : null;
    } catch (IOException unreadable) {
      return null;
    }
  }

  static ItemReader open(FolderContents contents, ReadSettings settings) throws IOException {
    String prefix = pathPrefix(contents.folder, settings);
    List<ItemReader.Source> sources = new ArrayList<>();
    List<FolderContents.Entry> others = new ArrayList<>();
    for (FolderContents.Entry file : contents.files) {
      DocumentFormat format = formatOf(file);
      if (format == null) {
        others.add(file);
      } else {
        sources.add(() -> openOrSkip(file.path(), prefix + file.relative(), format, settings));
      }
    }
    contents.reportLeftOut(
        others,
        "since a folder of documents is read for its text, Markdown, HTML, PDF and Word files alone",
        settings.log());
    settings.log().leftOut("hidden files and folders", contents.hidden);
    return new JoinedItemReader(sources, 0, VectorSource.UNKNOWN_SIZE);
  }

  /** One broken file must not stop a whole folder from being indexed. */
  private static ItemReader openOrSkip(
      Path file, String name, DocumentFormat format, ReadSettings settings) throws IOException {
    try {
      if (format == DocumentFormat.PLAIN || format == DocumentFormat.MARKDOWN) {
        // These are parsed as they are read, so a fault would show after some passages were taken.
        try (TextLines lines = new TextLines(file, settings)) {
          while (lines.next() != null) {
            // Reading is the check.
          }
        } catch (AccessDeniedException e) {
          throw InputFiles.invalid(file, "permission denied");
        }
      }
      return new PassageItems(file, name, format, settings);
    } catch (InvalidInputException e) {
      settings.log().leftOut("files that cannot be read", 1);
      settings.log().warn("left out " + e.getMessage());
      return new JoinedItemReader(List.of(), 0, 0);
    }
  }

  /**
   * Returns the path from the settings' root to a folder, with a final slash, or an empty string.
   */
  static String pathPrefix(Path folder, ReadSettings settings) throws IOException {
    Path root = settings.root();
    if (root == null) {
      return "";
    }
    Path from = Files.exists(root) ? root.toRealPath() : root.toAbsolutePath().normalize();
    Path to = folder.toRealPath();
    // On Windows, no relative path leads from one drive to another.
    String path =
        (Objects.equals(from.getRoot(), to.getRoot()) ? from.relativize(to) : to).toString();
    return path.isEmpty() ? "" : path.replace(folder.getFileSystem().getSeparator(), "/") + "/";
  }
}
