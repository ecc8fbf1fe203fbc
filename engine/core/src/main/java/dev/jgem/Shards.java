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
 * Folders of shards. Each shard is an ordinary index in a folder inside, and {@link Index#open}
 * reads them all as one. They have the same dimensions, metric and storage, and no id is in two.
 */
public final class Shards {
  private Shards() {}

  /**
   * Returns the folders of the shards, through which they can be written: an id that one of them
   * {@link Index#contains} must be replaced in that one. An ordinary index is its own only shard.
   */
  public static List<Path> list(Path folder) throws IOException {
    return ShardFolder.isOne(folder)
        ? ApiMapper.call(folder, () -> ShardFolder.shards(folder))
        : List.of(folder);
  }

  /**
   * Makes indexes inside a folder its shards, in place of any that it had, durably and in one step.
   * It deletes nothing.
   *
   * @param names their folders' names, of ASCII letters, digits, dots, dashes and underscores
   * @throws InvalidInputException if a name is unfit, the folder is itself an index, or an id is in
   *     two of them
   * @throws CorruptIndexException if one is missing or does not fit the others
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
        ApiMapper.call(folder, () -> repeatedId(names.stream().map(folder::resolve).toList()));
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

  /** The problems of each shard or, if they have none, of all of them together. */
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

  /** Copies shards. The list comes last, so the copy is no index until it is whole. */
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
      // Or the next attempt would find the folder taken.
      try (Closeable _ = () -> ShardFolder.remove(target, names)) {
        throw e;
      }
    }
    ShardFolder.publish(target, new ShardList(names));
  }
}
