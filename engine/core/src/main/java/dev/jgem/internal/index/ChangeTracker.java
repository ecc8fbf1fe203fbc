package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.store.ShardFolder;
import java.io.IOException;
import java.nio.file.Path;

/** Keeps an index that is open for reading up with what is written elsewhere. */
public sealed interface ChangeTracker extends AutoCloseable permits CommitFollower, ShardTracker {
  static ChangeTracker open(Path folder, SearchResources staffing) throws IOException {
    return ShardFolder.isOne(folder)
        ? new ShardTracker(folder, staffing)
        : CommitFollower.open(folder, staffing);
  }

  OpenIndex index();

  /** Returns whether anything had changed. If it throws, searches go on as they were. */
  boolean refresh() throws IOException;

  @Override
  void close();
}
