package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * One task of a batch search, which runs a partition of the queries against one shard. It opens the
 * shard at the first query, and closes the shard when the task completes.
 */
final class ShardSearch implements Iterator<Tuple2<String, PartialRanking>> {
  /** Pairs of a shard's number and a packed query. All pairs of a task name the same shard. */
  private final Iterator<Tuple2<Integer, byte[]>> pairs;

  private final List<HadoopPath> shards;
  private final SearchOptions options;
  private @Nullable TaskFolder copy;
  private @Nullable Index index;

  ShardSearch(
      List<HadoopPath> shards, Iterator<Tuple2<Integer, byte[]>> pairs, SearchOptions options) {
    this.shards = shards;
    this.pairs = pairs;
    this.options = options;
    TaskCompletionListener closer = task -> close();
    TaskContext.get().addTaskCompletionListener(closer);
  }

  @Override
  public boolean hasNext() {
    return pairs.hasNext();
  }

  @Override
  public Tuple2<String, PartialRanking> next() {
    Tuple2<Integer, byte[]> pair = pairs.next();
    Document query = PackedDocument.unpack(pair._2());
    try {
      if (index == null) {
        index = Index.open(localFolder(shards.get(pair._1())));
      }
      return new Tuple2<>(
          query.id(), PartialRanking.of(index.search(query.vectors(), options), pair._1()));
    } catch (InvalidInputException e) {
      throw new InvalidInputException("row \"" + query.id() + "\": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Returns a local folder that holds the shard. A remote shard is first copied to the executor's
   * disk, because only local files can be mapped.
   */
  private Path localFolder(HadoopPath shard) throws IOException {
    if (shard.local().isPresent()) {
      return shard.local().get();
    }
    TaskFolder folder = TaskFolder.create();
    copy = folder;
    for (String name : shard.names()) {
      try (InputStream in = shard.resolve(name).open()) {
        Files.copy(in, folder.path().resolve(name));
      }
    }
    return folder.path();
  }

  private void close() {
    try (TaskFolder _ = copy) {
      if (index != null) {
        index.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
