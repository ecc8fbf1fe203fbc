package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.log.CommitRecovery;
import dev.jgem.internal.log.LogReplay;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Follows an unsharded index from commit to commit. Within a generation, a refresh loads only the
 * new commits, so its cost is proportional to what was written.
 */
final class CommitFollower implements ChangeTracker {
  /**
   * The number of mappings past which a refresh opens the generation afresh, so that the outgrown
   * ones are freed. Each writer that opens and closes the index may add a mapping for each file.
   */
  private static final int MAX_MAPPINGS = 128;

  private final OpenIndex index;

  private final Path folder;
  private Position position;
  private boolean closed;

  /**
   * The state that the last read of the index reached.
   *
   * @param identity tells the open files from other files of the same names, as after a backup was
   *     restored into the folder
   * @param canAdvance whether later commits may be applied to the open generation. It is false if
   *     the last commit is tentative, or if applying a commit failed partway.
   */
  private record Position(
      OpenGeneration generation, LogReplay replay, Object identity, boolean canAdvance) {}

  private CommitFollower(Path folder, Position position, SearchResources resources) {
    this.folder = folder;
    this.position = position;
    index = new OpenIndex(folder, position.generation, resources);
  }

  static CommitFollower open(Path folder, SearchResources resources) throws IOException {
    return new CommitFollower(
        folder, CommitRecovery.read(folder, null, CommitFollower::start), resources);
  }

  private static Position start(LogReplay replay) throws IOException {
    Object identity = identity(replay.files());
    return new Position(new OpenGeneration(replay.files()), replay, identity, !replay.tentative());
  }

  @Override
  public OpenIndex index() {
    return index;
  }

  @Override
  public synchronized boolean refresh() throws IOException {
    if (closed) {
      throw index.closedException();
    }
    Position before = position;
    boolean continues = before.canAdvance && isSameFiles(before, before.replay.files());
    position = CommitRecovery.read(folder, continues ? before.replay : null, this::moveTo);
    if (!position.generation.equals(before.generation)) {
      try {
        position.generation.prepareLike(before.generation);
      } finally {
        index.replace(position.generation).retire();
      }
      return true;
    }
    return !position.replay.last().equals(before.replay.last());
  }

  private Position moveTo(LogReplay replay) throws IOException {
    OpenGeneration generation = position.generation;
    if (!isSameFiles(position, replay.files())) {
      return start(replay);
    }
    long ahead = replay.last().commit() - generation.commit().manifest().commit();
    if (!replay.last().equals(generation.commit().manifest())) {
      if (!position.canAdvance || ahead <= 0 || generation.mappings() > MAX_MAPPINGS) {
        return start(replay);
      }
      position = new Position(generation, position.replay, position.identity, false);
      generation.advance(replay.files(), generation.map(replay.files()));
    }
    return new Position(generation, replay, position.identity, !replay.tentative());
  }

  private static boolean isSameFiles(Position known, IndexFiles files) throws IOException {
    return known.replay.last().generation() == files.manifest().generation()
        && known.identity.equals(identityOrNull(files));
  }

  private static Object identity(IndexFiles files) throws IOException {
    Object identity = identityOrNull(files);
    if (identity == null) {
      throw FormatException.corrupt(files.path(FileKind.DOCUMENTS), "missing");
    }
    return identity;
  }

  /**
   * Returns the file key of the documents file, or its creation time on a system without keys, or
   * null if the file is missing. While a file is mapped, no other file can be given its key.
   */
  private static @Nullable Object identityOrNull(IndexFiles files) throws IOException {
    try {
      BasicFileAttributes file =
          Files.readAttributes(files.path(FileKind.DOCUMENTS), BasicFileAttributes.class);
      return Objects.requireNonNullElse(file.fileKey(), file.creationTime());
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    index.close();
  }
}
