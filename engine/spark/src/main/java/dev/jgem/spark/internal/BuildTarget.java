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
 * The folder of shards that a build creates or replaces. Used only on the driver.
 *
 * <p>Tasks write into a hidden staging folder, each attempt under its own name. Only the attempts
 * that Spark accepted are moved out and added to the shard list, so readers never see the output of
 * a failed or duplicate attempt.
 */
final class BuildTarget implements Closeable {
  private static final Pattern OWN_NAME =
      Pattern.compile("_build-\\p{XDigit}{8}|shard-\\d{4}-\\p{XDigit}{8}");

  final HadoopPath staging;

  private final HadoopPath folder;
  private final String buildId = UUID.randomUUID().toString().substring(0, 8);
  private final boolean isNew;
  private final List<String> previous;

  /**
   * The shards that have left the staging folder but are certainly not in the shard list. {@link
   * #close} deletes them.
   */
  private final List<String> unlisted = new ArrayList<>();

  BuildTarget(HadoopPath folder) throws IOException {
    this.folder = folder;
    staging = folder.resolve("_build-" + buildId);
    isNew = !folder.exists();
    previous = isNew ? List.of() : checkedShards(folder);
  }

  private static List<String> checkedShards(HadoopPath folder) throws IOException {
    if (folder.isFolder() && folder.resolve(ShardList.FILE_NAME).exists()) {
      return listed(folder);
    }
    if (!folder.isFolder() || !folder.names().stream().allMatch(OWN_NAME.asMatchPredicate())) {
      throw new InvalidInputException(
          folder + " is not a folder of shards, an empty folder or a place for a new folder");
    }
    return List.of();
  }

  static List<String> listed(HadoopPath folder) throws IOException {
    HadoopPath file = folder.resolve(ShardList.FILE_NAME);
    try (InputStream in = file.open()) {
      return ShardList.decode(in.readNBytes(ShardList.MAX_BYTES + 1), Path.of(file.uri().getPath()))
          .names();
    } catch (FormatException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * Publishes the given shards in order. Then removes the previous shards, and anything that a
   * killed build left behind.
   */
  void publish(List<BuiltShard> shards) throws IOException {
    for (BuiltShard shard : shards) {
      unlisted.add(String.format(Locale.ROOT, "shard-%04d-%s", unlisted.size(), buildId));
      staging.resolve(shard.name).moveTo(folder.resolve(unlisted.getLast()));
    }
    for (int i = 0; i < shards.size(); i++) {
      if (folder.resolve(unlisted.get(i)).bytes() != shards.get(i).bytes) {
        throw new IOException(
            folder + ": files of shard " + i + " have gone; is another build at work there?");
      }
    }
    folder.syncNames();
    List<String> names = List.copyOf(unlisted);
    // The replacement of the list may take effect even if it throws, so from here on close() must
    // not delete the new shards.
    unlisted.clear();
    folder
        .resolve(ShardList.FILE_NAME)
        .replace(new ShardList(names).encode(), staging.resolve(ShardList.FILE_NAME));
    folder.syncNames();
    if (isNew) {
      folder.resolve("..").syncNames();
    }
    for (String name : folder.names()) {
      if (!names.contains(name) && (previous.contains(name) || OWN_NAME.matcher(name).matches())) {
        folder.resolve(name).delete();
      }
    }
  }

  /** Removes what this build did not publish. */
  @Override
  public void close() throws IOException {
    staging.delete();
    for (String name : unlisted) {
      folder.resolve(name).delete();
    }
    if (isNew && folder.exists() && folder.names().isEmpty()) {
      folder.delete();
    }
  }
}
