package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.ServingOptions;
import dev.jgem.io.internal.QueryBuffer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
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
  private final TaskContext task = TaskContext.get();

  /** The rankings that have been found and not yet returned. */
  private final Queue<Tuple2<String, PartialRanking>> found = new ArrayDeque<>();

  private @Nullable TaskFolder copy;
  private @Nullable Index index;
  private @Nullable QueryBuffer buffer;

  ShardSearch(
      List<HadoopPath> shards, Iterator<Tuple2<Integer, byte[]>> pairs, SearchOptions options) {
    this.shards = shards;
    this.pairs = pairs;
    this.options = options;
    TaskCompletionListener closer = _ -> close();
    task.addTaskCompletionListener(closer);
  }

  @Override
  public boolean hasNext() {
    return !found.isEmpty() || pairs.hasNext();
  }

  @Override
  public Tuple2<String, PartialRanking> next() {
    if (found.isEmpty()) {
      try {
        searchNextQueries();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return found.remove();
  }

  private void searchNextQueries() throws IOException {
    Tuple2<Integer, byte[]> first = pairs.next();
    if (index == null || buffer == null) {
      index = open(shards.get(first._1()));
      buffer = new QueryBuffer(index, options);
    }
    buffer.add(validQuery(index, first._2()));
    while (!buffer.isFull() && pairs.hasNext()) {
      buffer.add(validQuery(index, pairs.next()._2()));
    }
    for (QueryBuffer.Answer answer : buffer.search()) {
      found.add(new Tuple2<>(answer.query().id(), PartialRanking.of(answer.result(), first._1())));
    }
  }

  private static Document validQuery(Index index, byte[] packed) {
    Document query = PackedDocument.unpack(packed);
    try {
      index.validateQuery(query.vectors());
      return query;
    } catch (InvalidInputException e) {
      throw new InvalidInputException("row \"" + query.id() + "\": " + e.getMessage(), e);
    }
  }

  /** Opens a shard whose searches use no more threads than Spark has given this task cores. */
  @SuppressWarnings("deprecation") // cpus() counts whole cores, which is what threads need.
  private Index open(HadoopPath shard) throws IOException {
    int cores = Math.clamp(task.cpus(), 1, Runtime.getRuntime().availableProcessors());
    ServingOptions serving =
        ServingOptions.builder().maxConcurrentSearches(cores).helperThreads(cores - 1).build();
    return Index.open(localFolder(shard), serving);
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
