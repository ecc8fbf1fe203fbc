package dev.jgem.internal.store;

import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.Manifest;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;

/**
 * The files of an index that is being built, which nobody sees until {@link #publish}. They are a
 * new generation in the index's folder or, if that does not exist yet, in a hidden folder beside
 * it. What a killed build leaves, the next one removes.
 */
public final class StagedIndex implements Closeable {
  public final GenerationWriter files;

  private final Path target;
  private final WriteLock lock;
  private IndexFolder folder;
  private boolean published;

  private StagedIndex(Path target, IndexFolder folder, WriteLock lock, int version)
      throws IOException {
    this.target = target;
    this.folder = folder;
    this.lock = lock;
    files = new GenerationWriter(folder, version);
    removeLeftovers();
  }

  /** Whether a build may write to {@code target}: nothing is there but an index's own files. */
  public static boolean accepts(Path target) throws IOException {
    if (!Files.isDirectory(target)) {
      Path existing = target.toAbsolutePath();
      while (existing != null && !Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
        existing = existing.getParent();
      }
      return existing == null || Files.isDirectory(existing);
    }
    return Files.exists(target.resolve(FileKind.MANIFEST_NAME))
        || IndexFolder.names(target).stream()
            .allMatch(
                name ->
                    IndexFolder.generationOf(name) > 0
                        || name.equals(FileKind.LOCK_NAME)
                        || name.equals("lost+found"));
  }

  /** Locks the place of an index, whose files will have this format version. */
  public static StagedIndex open(Path index, Disk disk, int version) throws IOException {
    Path target = index.toAbsolutePath();
    Path folder =
        Files.isDirectory(target)
            ? target
            : target.resolveSibling("." + target.getFileName() + ".new");
    createDurably(folder, disk);
    WriteLock lock = WriteLock.acquire(folder, target);
    try {
      return new StagedIndex(target, new IndexFolder(folder, disk), lock, version);
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  private static void createDurably(Path folder, Disk disk) throws IOException {
    Path parent = folder.getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      createDurably(parent, disk);
      Files.createDirectories(folder);
      disk.syncFolder(parent);
    }
  }

  private void removeLeftovers() throws IOException {
    Path manifest = folder.path().resolve(FileKind.MANIFEST_NAME);
    if (isHidden() || Files.notExists(manifest)) {
      folder.disk().delete(manifest);
      folder.remove(generation -> true);
      return;
    }
    try {
      long live = IndexFiles.of(folder.path()).manifest().generation();
      folder.sync(); // Or a power loss could bring back a manifest whose files are gone.
      folder.remove(generation -> generation != live);
    } catch (FormatException unreadable) {
      // Which files it lists is unknown, so all stay until the new index is in place.
    }
  }

  /** Makes the finished files the index, durably and in one step. */
  public void publish(Manifest manifest) throws IOException {
    folder.sync();
    folder.install(manifest);
    published = !isHidden();
    folder.sync();
    if (isHidden()) {
      if (SystemDisk.WINDOWS) {
        lock.close(); // Windows does not rename a folder that holds an open file.
      }
      folder.disk().rename(folder.path(), target);
      folder = new IndexFolder(target, folder.disk());
      published = true;
      folder.disk().syncFolder(Objects.requireNonNull(target.getParent()));
    }
    folder.remove(generation -> generation != manifest.generation());
  }

  private boolean isHidden() {
    return !folder.path().equals(target);
  }

  /** Removes what was not published, and unlocks. */
  @Override
  public void close() throws IOException {
    try (lock) {
      files.close();
      folder.remove(generation -> !published && generation == files.generation());
      if (isHidden()) {
        Files.deleteIfExists(folder.path().resolve(FileKind.MANIFEST_NAME));
        Files.deleteIfExists(folder.path().resolve(FileKind.LOCK_NAME));
        Files.deleteIfExists(folder.path());
      }
    }
  }
}
