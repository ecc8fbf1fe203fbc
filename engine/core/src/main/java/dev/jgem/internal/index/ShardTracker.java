package dev.jgem.internal.index;

import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.team.Staffing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Follows a folder of shards by opening all of them again when any has changed. */
final class ShardTracker implements Tracker {
  private final Path folder;
  private final OpenIndex index;
  private ShardSet current;
  private boolean closed;

  ShardTracker(Path folder, Staffing staffing) throws IOException {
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
    ShardSet next = openListed(folder);
    if (files(next).equals(files(current))) {
      next.retire();
      return false;
    }
    current = next;
    index.replace(next).retire();
    return true;
  }

  private static List<IndexFiles> files(ShardSet shards) {
    return shards.commits().stream().map(Commit::files).toList();
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    index.close();
  }
}
