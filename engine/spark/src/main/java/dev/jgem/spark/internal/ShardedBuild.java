package dev.jgem.spark.internal;

import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.SharedCodebook;
import dev.jgem.io.internal.ClusterBuilds;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * The driver's side of a sharded build. It samples tokens, trains the codebook, has the executors
 * build the shards, and publishes them. Not thread-safe.
 */
public final class ShardedBuild implements Closeable {
  /** The limit on shards, because {@link DriverFedBuild} keeps a file open for each shard. */
  private static final int MAX_SHARDS = 1024;

  final JavaSparkContext spark;
  final BuildTarget target;
  final int shards;

  private final IndexOptions options;

  public ShardedBuild(SparkSession session, String index, int shards, IndexOptions options)
      throws IOException {
    if (shards < 1 || shards > MAX_SHARDS) {
      throw new InvalidInputException("shards must be from 1 to " + MAX_SHARDS + ", not " + shards);
    }
    spark = JavaSparkContext.fromSparkContext(session.sparkContext());
    this.shards = shards;
    this.options = options;
    target = new BuildTarget(HadoopPath.of(session, index));
  }

  /**
   * Returns an RDD of the numbers from 0 to {@code count - 1}, with one number in each partition. A
   * task uses its number as an index into a list in its closure. The list's elements need not work
   * with Kryo, because Spark never uses Kryo for closures.
   */
  static JavaRDD<Integer> numbers(JavaSparkContext spark, int count) {
    return spark.parallelize(IntStream.range(0, count).boxed().toList(), count);
  }

  /**
   * Returns the shard of a document. The shard depends only on the id, so two documents with the
   * same id reach the same shard, whose builder rejects the duplicate.
   */
  static int shardOf(String id, int shards) {
    return (int) Math.unsignedMultiplyHigh(id.hashCode() * 0x9E3779B97F4A7C15L, shards);
  }

  /**
   * Builds and publishes the shards from a DataFrame's rows. The rows are shuffled into shards
   * once, and later jobs read the shuffle files, so the rows are computed again only if an executor
   * is lost.
   */
  public void runOnRows(JavaRDD<Row> rows, RowDecoder decoder, Map<String, String> properties)
      throws IOException {
    int count = shards;
    JavaRDD<byte[]> documents =
        rows.map(decoder::decode)
            .mapToPair(
                document ->
                    new Tuple2<>(shardOf(document.id(), count), PackedDocument.pack(document)))
            .partitionBy(new HashPartitioner(count))
            .values();
    List<byte[]> first = job("reading documents", () -> documents.take(1));
    if (first.isEmpty()) {
      throw new InvalidInputException("the DataFrame has no documents");
    }
    ShardTasks tasks =
        ShardTasks.of(
            target.staging,
            PackedDocument.unpack(first.getFirst()).vectors().dimensions(),
            options,
            properties);
    run(
        documents,
        tasks,
        job("checking documents", () -> documents.map(tasks::checkedTokens).fold(0L, Long::sum)));
  }

  /** Builds and publishes the shards from validated documents, with one partition per shard. */
  ClusterBuilds.Totals run(JavaRDD<byte[]> documents, ShardTasks tasks, long tokens)
      throws IOException {
    Broadcast<byte[]> codebook = spark.broadcast(train(documents, tasks, tokens));
    try {
      List<BuiltShard> built =
          job(
              "building shards",
              () ->
                  documents
                      .mapPartitions(
                          shard -> List.of(tasks.build(shard, codebook.value())).iterator())
                      .collect());
      long stored = built.stream().mapToLong(shard -> shard.tokens).sum();
      if (stored != tokens) {
        throw new IOException(
            "the shards hold "
                + stored
                + " tokens, and the documents had "
                + tokens
                + "; they changed when Spark computed them again");
      }
      target.publish(built);
      return new ClusterBuilds.Totals(
          built.stream().mapToLong(shard -> shard.documents).sum(),
          stored,
          built.stream().mapToLong(shard -> shard.bytes).sum());
    } finally {
      codebook.unpersist();
    }
  }

  /**
   * Returns the bytes of the shared codebook, or an empty array if the corpus is too small for one.
   * The executors pass the sample through files, so the driver's heap never holds all of it.
   */
  private byte[] train(JavaRDD<byte[]> documents, ShardTasks tasks, long tokens)
      throws IOException {
    if (options.codebook().isPresent()) {
      return options.codebook().get().toBytes();
    }
    double chance = (double) SharedCodebook.sampleTokens(tokens, options) / Math.max(1, tokens);
    if (chance == 0) {
      return new byte[0];
    }
    List<String> files =
        job(
            "sampling tokens",
            () ->
                documents
                    .mapPartitions(shard -> List.of(tasks.sample(shard, chance)).iterator())
                    .collect());
    try (SampleFiles sample =
        new SampleFiles(files.stream().map(target.staging::resolve).iterator())) {
      return SharedCodebook.train(tasks.dimensions(), options, tokens, sample).toBytes();
    }
  }

  @FunctionalInterface
  private interface Job<T> {
    /** Runs the job. Spark's Scala methods throw this checked exception without declaring it. */
    T run() throws SparkException;
  }

  /**
   * Runs a Spark job under a name. If a task rejected its input, the failure is rethrown as an
   * {@link InvalidInputException}. Any other failure of the job becomes an {@link IOException}.
   */
  private <T> T job(String name, Job<T> job) throws IOException {
    options.listener().progress(name, 0, 0);
    spark.setCallSite("jgem: " + name);
    try {
      return job.run();
    } catch (SparkException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof InvalidInputException) {
          throw new InvalidInputException(String.valueOf(cause.getMessage()), e);
        }
      }
      throw new IOException(
          name + " failed: " + String.valueOf(e.getMessage()).lines().findFirst().orElse(""), e);
    } finally {
      spark.clearCallSite();
    }
  }

  @Override
  public void close() throws IOException {
    target.close();
  }
}
