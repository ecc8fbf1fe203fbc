package dev.jgem.internal.store;

import dev.jgem.layout.ShardList;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/**
 * Reads and writes a folder of shards. Each shard is an index in a subfolder, and the folder's
 * {@link ShardList} file names them.
 */
public final class ShardFolder {
  private ShardFolder() {}

  /** Returns whether the path is a folder of shards. */
  public static boolean isShardFolder(Path folder) {
    return Files.isRegularFile(folder.resolve(ShardList.FILE_NAME));
  }

  public static List<Path> shards(Path folder) throws IOException {
    Path file = folder.resolve(ShardList.FILE_NAME);
    try (InputStream in = Files.newInputStream(file)) {
      return ShardList.decode(in.readNBytes(ShardList.MAX_BYTES + 1), file).names().stream()
          .map(folder::resolve)
          .toList();
    }
  }

  /** Replaces the folder's list of shards, atomically and durably. */
  public static void publish(Path folder, ShardList list) throws IOException {
    Path draft = folder.resolve("." + ShardList.FILE_NAME + "-" + UUID.randomUUID());
    byte[] bytes = list.encode();
    try {
      try (Disk.File file = Disk.SYSTEM.open(draft)) {
        file.write(0, bytes, 0, bytes.length);
        file.sync();
      }
      Disk.SYSTEM.syncFolder(folder);
      Disk.SYSTEM.rename(draft, folder.resolve(ShardList.FILE_NAME));
      Disk.SYSTEM.syncFolder(folder);
    } finally {
      Disk.SYSTEM.delete(draft);
    }
  }

  /** Deletes the named shards, which must never have been published in the folder's list. */
  public static void remove(Path folder, List<String> names) throws IOException {
    for (String name : names) {
      for (String file : IndexFolder.names(folder.resolve(name))) {
        Files.delete(folder.resolve(name).resolve(file));
      }
      Files.delete(folder.resolve(name));
    }
  }
}
