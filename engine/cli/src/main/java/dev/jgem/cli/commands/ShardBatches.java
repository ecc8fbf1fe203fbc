package dev.jgem.cli.commands;

import dev.jgem.Batch;
import dev.jgem.Index;
import dev.jgem.Shards;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.ItemKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One open batch for an index, or for each shard of a folder. Nothing is committed until the whole
 * input has been read, so bad input changes no shard.
 */
final class ShardBatches implements AutoCloseable {
  private static final int MAX_WARNINGS = 10;

  private final List<Index> indexes = new ArrayList<>();
  private final List<Batch> batches = new ArrayList<>();
  private final ProgressDisplay progress;
  private final ConsoleStreams streams;
  private long unknown;

  ShardBatches(
      Path folder, WritableIndexes writing, ProgressDisplay progress, ConsoleStreams streams)
      throws IOException {
    this.progress = progress;
    this.streams = streams;
    try {
      for (Path shard : Shards.list(folder)) {
        indexes.add(writing.open(shard, progress));
        batches.add(indexes.getLast().batch());
      }
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  List<Batch> all() {
    return batches;
  }

  /**
   * Returns the batch of the shard that had an id when the batches began, or warns that none had.
   */
  Optional<Batch> holding(String id) {
    for (int shard = 0; shard < indexes.size(); shard++) {
      if (indexes.get(shard).contains(id)) {
        return Optional.of(batches.get(shard));
      }
    }
    if (++unknown <= MAX_WARNINGS) {
      streams.warn(ItemKind.DOCUMENT.named(id) + " is not in the index");
    }
    return Optional.empty();
  }

  /** Commits each shard in turn, runs their maintenance, and returns their number of documents. */
  long commit(WritableIndexes.AfterWrite afterWrite) throws IOException {
    for (int shard = 0; shard < batches.size(); shard++) {
      try {
        batches.get(shard).commit();
      } catch (IOException e) {
        if (shard > 0) {
          streams.warn(
              "only the first " + shard + " shards were written; it is safe to repeat the command");
        }
        throw e;
      }
    }
    if (unknown > MAX_WARNINGS) {
      streams.warn((unknown - MAX_WARNINGS) + " more ids are not in the index");
    }
    indexes.forEach(index -> afterWrite.run(index, progress, streams));
    return indexes.stream().mapToLong(index -> index.info().documents()).sum();
  }

  /** Closes the indexes, which rolls back the batches that were not committed. */
  @Override
  public void close() {
    indexes.forEach(Index::close);
  }
}
