package dev.jgem;

import dev.jgem.internal.check.IndexChecker;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.ShardSet;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.ShardList;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Lists and publishes the shards of a folder. Each shard is an ordinary index in a subfolder, and
 * {@link Index#open} on the parent folder reads all of them as one index. The shards must have the
 * same dimensions, metric and storage, and no id may occur in more than one of them.
 *
 * <p>Any thread may call these methods.
 */
public final class Shards {
  private Shards() {}

  /**
   * Returns the folders of the shards, or only {@code folder} itself if it is not a folder of
   * shards. To write to a shard, open its folder with {@link Index#openForWriting}. A document must
   * be replaced in the shard that {@link Index#contains contains} its id.
   *
   * @throws CorruptIndexException if the file that lists the shards is damaged
   */
  public static List<Path> list(Path folder) throws IOException {
    return ShardFolder.isShardFolder(folder)
        ? ExceptionMapper.call(folder, () -> ShardFolder.shards(folder))
        : List.of(folder);
  }

  /**
   * Makes indexes in subfolders the shards of a folder, atomically and durably replacing any
   * earlier list of shards. No index is deleted.
   *
   * @param folder the parent folder
   * @param names the names of 1 to 4,096 distinct subfolders, each of up to 100 ASCII letters,
   *     digits, dots, dashes and underscores
   * @throws InvalidInputException if the names are invalid, the folder is itself an index, or an id
   *     occurs in two shards
   * @throws CorruptIndexException if a shard is missing, or differs from the others in dimensions,
   *     metric or storage
   * @throws java.io.InterruptedIOException if the thread is interrupted while it opens the shards
   */
  public static void publish(Path folder, List<String> names) throws IOException {
    ShardList list = new ShardList(names);
    if (!list.isValid()) {
      throw new InvalidInputException(
          "shards need 1 to "
              + ShardList.MAX_SHARDS
              + " distinct names of up to 100 letters, digits, dots, dashes and underscores");
    }
    if (Files.exists(folder.resolve(FileKind.MANIFEST_NAME))) {
      throw new InvalidInputException(folder + " is an index, and cannot hold shards too");
    }
    Optional<String> repeated =
        ExceptionMapper.call(
            folder, () -> repeatedId(names.stream().map(folder::resolve).toList()));
    if (repeated.isPresent()) {
      throw InputErrors.refusal(repeated.get(), "it is in two shards");
    }
    ShardFolder.publish(folder, list);
  }

  private static Optional<String> repeatedId(List<Path> folders) throws IOException {
    ShardSet shards = ShardSet.open(folders);
    try {
      return shards.repeatedId();
    } finally {
      shards.retire();
    }
  }

  /**
   * Returns the problems of the individual shards. If they have none, checks that the shards are
   * compatible and share no id.
   */
  static List<String> check(Path folder) throws IOException {
    List<String> problems = new ArrayList<>();
    try {
      List<Path> shards = ShardFolder.shards(folder);
      for (Path shard : shards) {
        try {
          problems.addAll(IndexChecker.check(shard));
        } catch (NoSuchFileException e) {
          problems.add(shard + ": this shard is missing");
        }
      }
      if (problems.isEmpty()) {
        repeatedId(shards)
            .ifPresent(
                id ->
                    problems.add(
                        folder + ": the id " + InputErrors.quote(id) + " is in two shards"));
      }
    } catch (FormatException e) {
      if (e.reason() != FormatException.Reason.CORRUPT) {
        throw e;
      }
      problems.add(String.valueOf(e.getMessage()));
    }
    return List.copyOf(problems);
  }

  /** Copies shards. The list of shards is written last, so an incomplete copy cannot be opened. */
  static void copy(List<IndexCommit> shards, Path target) throws IOException {
    if (Files.exists(target.resolve(FileKind.MANIFEST_NAME))) {
      throw new FileAlreadyExistsException(target.toString(), null, "an index is there");
    }
    List<String> names = new ArrayList<>();
    try {
      for (IndexCommit shard : shards) {
        String name = String.valueOf(shard.files().folder().getFileName());
        shard.copyTo(target.resolve(name), Disk.SYSTEM);
        names.add(name);
      }
    } catch (IOException | RuntimeException e) {
      // Remove the shards that were copied, or a retry would find the target occupied.
      try (Closeable _ = () -> ShardFolder.remove(target, names)) {
        throw e;
      }
    }
    ShardFolder.publish(target, new ShardList(names));
  }
}
