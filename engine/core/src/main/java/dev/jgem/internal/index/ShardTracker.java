package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.log.CommitRecovery;
import dev.jgem.internal.log.LogReplay;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Follows a folder of shards. When the list or any shard has changed, it reopens all shards. */
final class ShardTracker implements ChangeTracker {
  private final Path folder;
  private final OpenIndex index;
  private ShardSet current;
  private boolean closed;

  ShardTracker(Path folder, SearchResources resources) throws IOException {
    this.folder = folder;
    current = openListed(folder);
    index = new OpenIndex(folder, current, resources);
  }

  /**
   * Opens the shards that the folder lists. A build deletes the old shards just after it replaces
   * the list, so a failure is retried if the list has changed meanwhile.
   */
  private static ShardSet openListed(Path folder) throws IOException {
    while (true) {
      List<Path> listed = ShardFolder.shards(folder);
      try {
        return ShardSet.open(listed);
      } catch (IOException e) {
        if (listed.equals(ShardFolder.shards(folder))) {
          throw e;
        }
      }
    }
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
    if (isCurrent()) {
      return false;
    }
    ShardSet earlier = current;
    current = openListed(folder);
    try {
      current.prepareLike(earlier);
    } finally {
      index.replace(current).retire();
    }
    return true;
  }

  /**
   * Returns whether the open shards are the listed ones, each at its last commit. This reads the
   * manifests and replays the logs, but does not open the shards.
   */
  private boolean isCurrent() throws IOException {
    List<IndexFiles> stored = new ArrayList<>();
    try {
      for (Path shard : ShardFolder.shards(folder)) {
        stored.add(CommitRecovery.read(shard, null, LogReplay::files));
      }
    } catch (NoSuchFileException | FormatException replacedOrDamaged) {
      return false;
    }
    return stored.equals(current.commits().stream().map(IndexCommit::files).toList());
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    index.close();
  }
}
