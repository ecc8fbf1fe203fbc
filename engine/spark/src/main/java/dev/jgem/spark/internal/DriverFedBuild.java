package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.io.internal.ClusterBuilds;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;

/**
 * A sharded build whose documents are read by the driver, as in {@code jgem spark build}. The
 * driver appends each document to its shard's input file in the staging folder, and the executors
 * then read those files. Not thread-safe.
 */
final class DriverFedBuild implements ClusterBuilds.Build {
  private final SparkSession session;
  private final ClusterBuilds.Request request;
  private final ShardedBuild build;
  private final List<HadoopPath> inputPaths = new ArrayList<>();
  private final List<PackedFile.Writer> files = new ArrayList<>();
  private final Map<String, String> properties = new TreeMap<>();
  private long tokens;

  /** Starts a build that owns the session: {@link #close} stops it. */
  DriverFedBuild(SparkSession session, ClusterBuilds.Request request) throws IOException {
    this.session = session;
    this.request = request;
    build = new ShardedBuild(session, request.index(), request.shards(), request.options());
  }

  @Override
  public void setProperty(String name, String value) {
    properties.put(name, value);
  }

  @Override
  public void add(Document document) throws IOException {
    request.options().validate(document, request.dimensions());
    openFiles();
    files.get(ShardedBuild.shardOf(document.id(), build.shards)).add(document);
    tokens += ShardTasks.tokens(document).count();
  }

  private void openFiles() throws IOException {
    while (files.size() < build.shards) {
      HadoopPath path = build.target.staging.resolve("input-" + files.size());
      files.add(new PackedFile.Writer(path.create()));
      inputPaths.add(path);
    }
  }

  @Override
  public ClusterBuilds.Totals finish() throws IOException {
    openFiles();
    for (PackedFile.Writer file : files) {
      file.finish();
    }
    List<HadoopPath> inputs = List.copyOf(inputPaths);
    JavaRDD<byte[]> documents =
        ShardedBuild.numbers(build.spark, inputs.size()).flatMap(shard -> read(inputs.get(shard)));
    return build.run(
        documents,
        ShardTasks.of(build.target.staging, request.dimensions(), request.options(), properties),
        tokens);
  }

  private static Iterator<byte[]> read(HadoopPath path) throws IOException {
    PackedFile file = new PackedFile(path.open());
    TaskCompletionListener closer =
        task -> {
          try {
            file.close();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    TaskContext.get().addTaskCompletionListener(closer);
    return file;
  }

  /** Stops Spark before cleaning up, so that no task writes files after the clean-up. */
  @Override
  public void close() throws IOException {
    try (build) {
      session.stop();
      for (PackedFile.Writer file : files) {
        file.close();
      }
    }
  }
}
