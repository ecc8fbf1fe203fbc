package dev.jgem.internal.store;

import dev.jgem.layout.FileKind;
import dev.jgem.layout.Manifest;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;

/**
 * Operations on an index's folder as a whole: replacing the manifest, syncing the folder and
 * deleting generations. Only the holder of the folder's {@link WriteLock} may use them.
 */
public record IndexFolder(Path path, Disk disk) {

  /**
   * Replaces the manifest file atomically. The caller must first sync the files that the new
   * manifest describes. Readers see the new manifest at once, but it is durable only after {@link
   * #sync}.
   */
  public void install(Manifest manifest) throws IOException {
    Path draft = path.resolve(FileKind.MANIFEST.fileName(manifest.generation()));
    try (Disk.File file = disk.open(draft)) {
      byte[] bytes = manifest.encode();
      file.write(0, bytes, 0, bytes.length);
      file.sync();
    }
    disk.rename(draft, path.resolve(FileKind.MANIFEST_NAME));
  }

  public void sync() throws IOException {
    disk.syncFolder(path);
  }

  long nextGeneration() throws IOException {
    return 1 + names(path).stream().mapToLong(IndexFolder::generationOf).max().orElse(0);
  }

  /** Deletes the files of the generations that match, and skips any that cannot be deleted. */
  public void remove(LongPredicate generations) throws IOException {
    for (String name : names(path)) {
      if (generationOf(name) > 0 && generations.test(generationOf(name))) {
        try {
          disk.delete(path.resolve(name));
        } catch (IOException inUse) {
          // Windows cannot delete a file while a reader maps it. The next writer tries again.
        }
      }
    }
  }

  static List<String> names(Path folder) throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      files.forEach(file -> names.add(file.getFileName().toString()));
    }
    names.sort(null);
    return names;
  }

  /** Returns the generation in a file's name, or 0 if the file belongs to no generation. */
  static long generationOf(String name) {
    Matcher matcher = FileKind.GENERATION_NAME.matcher(name);
    return matcher.matches() ? Long.parseLong(matcher.group(1)) : 0;
  }
}
