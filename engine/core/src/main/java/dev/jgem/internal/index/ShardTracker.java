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

/** Follows a folder of shards by opening all of them again when any has changed. */
final class ShardTracker implements ChangeTracker {
  private final Path folder;
  private final OpenIndex index;
  private ShardSet current;
  private boolean closed;

  ShardTracker(Path folder, SearchResources staffing) throws IOException {
    this.folder = folder;
    current = openListed(folder);
    index = new OpenIndex(folder, current, staffing);
  }

  /** A build removes the old shards just after it has replaced their list. */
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
      throw index.closed();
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

  /** Reads the manifests and logs alone. */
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
