package dev.jgem.spark.internal;

import dev.jgem.InvalidInputException;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.ShardList;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * The folder of shards that a build replaces. Tasks write into a hidden folder, each attempt under
 * a name of its own. Only the attempts that Spark accepted are moved out and listed, so no retried
 * or speculative one can show.
 */
final class Target implements Closeable {
  private static final Pattern OWN_NAME =
      Pattern.compile("_build-\\p{XDigit}{8}|shard-\\d{4}-\\p{XDigit}{8}");

  final Place staging;

  private final Place folder;
  private final String build = UUID.randomUUID().toString().substring(0, 8);
  private final boolean isNew;
  private final List<String> previous;

  Target(Place folder) throws IOException {
    this.folder = folder;
    staging = folder.resolve("_build-" + build);
    isNew = !folder.exists();
    previous = isNew ? List.of() : checkedShards(folder);
    if (!isNew) {
      // What a killed build left.
      removeOwnBut(previous);
    }
  }

  private static List<String> checkedShards(Place folder) throws IOException {
    if (folder.isFolder() && folder.resolve(ShardList.FILE_NAME).exists()) {
      return listed(folder);
    }
    if (!folder.isFolder() || !folder.names().stream().allMatch(OWN_NAME.asMatchPredicate())) {
      throw new InvalidInputException(
          folder + " is not a folder of shards, an empty folder or a place for a new folder");
    }
    return List.of();
  }

  static List<String> listed(Place folder) throws IOException {
    Place file = folder.resolve(ShardList.FILE_NAME);
    try (InputStream in = file.open()) {
      return ShardList.decode(in.readNBytes(ShardList.MAX_BYTES + 1), Path.of(file.uri().getPath()))
          .names();
    } catch (FormatException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Makes these folders of {@link #staging}, in order, the shards. */
  void publish(List<String> attempts) throws IOException {
    List<String> names = new ArrayList<>();
    for (String attempt : attempts) {
      names.add(String.format(Locale.ROOT, "shard-%04d-%s", names.size(), build));
      staging.resolve(attempt).moveTo(folder.resolve(names.getLast()));
    }
    folder.syncNames();
    folder
        .resolve(ShardList.FILE_NAME)
        .replace(new ShardList(names).encode(), staging.resolve(ShardList.FILE_NAME));
    folder.syncNames();
    if (isNew) {
      folder.resolve("..").syncNames();
    }
    for (String name : previous) {
      folder.resolve(name).delete();
    }
  }

  private void removeOwnBut(List<String> kept) throws IOException {
    for (String name : folder.names()) {
      if (OWN_NAME.matcher(name).matches() && !kept.contains(name)) {
        folder.resolve(name).delete();
      }
    }
  }

  /**
   * Removes what is not listed. It reads the list again, since a call that failed may have acted.
   */
  @Override
  public void close() throws IOException {
    if (folder.exists()) {
      removeOwnBut(folder.resolve(ShardList.FILE_NAME).exists() ? listed(folder) : List.of());
      if (isNew && folder.names().isEmpty()) {
        folder.delete();
      }
    }
  }
}
