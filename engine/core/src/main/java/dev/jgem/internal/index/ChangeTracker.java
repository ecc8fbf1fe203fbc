package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.store.ShardFolder;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Keeps an index that is open for reading up to date with the commits of a writer, which may be in
 * another process. Any thread may call it, and refreshes run one at a time.
 */
public sealed interface ChangeTracker extends AutoCloseable permits CommitFollower, ShardTracker {
  static ChangeTracker open(Path folder, SearchResources resources) throws IOException {
    return ShardFolder.isShardFolder(folder)
        ? new ShardTracker(folder, resources)
        : CommitFollower.open(folder, resources);
  }

  OpenIndex index();

  /**
   * Moves the index to the last commit on disk, and returns whether anything had changed. If
   * reading that commit fails, searches continue on the commit that they had.
   */
  boolean refresh() throws IOException;

  @Override
  void close();
}
