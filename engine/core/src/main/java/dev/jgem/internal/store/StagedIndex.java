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
 * The files of an index that is being built. No reader sees them until {@link #publish}.
 *
 * <p>The files are written as a new generation in the index's folder. If that folder does not exist
 * yet, they go to a hidden folder beside it, which publishing renames. Whatever a killed build
 * leaves behind is removed by the next build. An instance holds the {@link WriteLock} until it is
 * closed, and only one thread may use it at a time.
 */
public final class StagedIndex implements Closeable {
  public final GenerationWriter files;

  private final Path target;
  private final WriteLock lock;
  private IndexFolder folder;
  private boolean published;
  private boolean lockIsHandedOver;

  private StagedIndex(Path target, IndexFolder folder, WriteLock lock, int version)
      throws IOException {
    this.target = target;
    this.folder = folder;
    this.lock = lock;
    files = new GenerationWriter(folder, version);
    removeLeftovers();
  }

  /**
   * Returns whether a build may write to {@code target}. The target must be a folder that can be
   * created, that holds an index, or that holds nothing but an index's leftover files.
   */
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

  /**
   * Takes the write lock for the path {@code index}, and starts a generation whose files have the
   * given format version.
   */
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
      // Sync first, or a power loss could bring back an older manifest whose files are deleted.
      folder.sync();
      folder.remove(generation -> generation != live);
    } catch (FormatException unreadable) {
      // The manifest's generation is unknown, so all files stay until the new index is in place.
    }
  }

  /**
   * Makes the finished files the index, atomically and durably, and then deletes all other
   * generations.
   */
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

  /**
   * Hands the lock of the published index to the caller, who must close it. So no other writer can
   * come between the build and the opening of its result.
   */
  public WriteLock handOverLock() throws IOException {
    lockIsHandedOver = true;
    return lock.followTo(target) ? lock : WriteLock.acquire(target, target);
  }

  private boolean isHidden() {
    return !folder.path().equals(target);
  }

  /** Deletes the staged files unless they were published, and releases the lock. */
  @Override
  public void close() throws IOException {
    try (WriteLock _ = lockIsHandedOver ? null : lock) {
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
