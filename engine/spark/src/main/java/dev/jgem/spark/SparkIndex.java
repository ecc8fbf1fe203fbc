package dev.jgem.spark;

import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.spark.internal.BatchSearch;
import dev.jgem.spark.internal.RowDecoder;
import dev.jgem.spark.internal.ShardedBuild;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Builds and searches a folder of {@link dev.jgem.Shards} on Spark. The executors need Java 25.
 *
 * <p>A DataFrame of documents or queries must have two columns: {@code id}, a string or an integer,
 * and {@code vectors}, an array of arrays of floats or doubles. Every other column of the documents
 * becomes a metadata field. A struct or map column named {@code metadata} becomes one field for
 * each of its entries.
 *
 * <p>The methods may be called from any thread of the driver. An interrupt while the driver trains
 * the codebook ends a build with an {@link java.io.InterruptedIOException}. An interrupt while the
 * driver waits for a job is left to Spark.
 */
public final class SparkIndex {
  private SparkIndex() {}

  /**
   * Builds a folder of shards, and returns when they are published. The driver trains one codebook
   * on a sample, the executors build the shards, and the driver publishes them in one atomic step
   * that replaces any shards already in the folder.
   *
   * <p>Run only one build into a folder at a time. The DataFrame must give the same rows whenever
   * it is computed, because Spark computes it again after losing an executor.
   *
   * @param index the folder, as a path or a Hadoop URI that the driver and every executor can write
   * @param shards the number of shards, from 1 to 1,024
   * @param options the options of each shard. The thread count and the listener apply only to the
   *     driver, which trains the codebook.
   * @throws InvalidInputException if {@code shards} is out of range, {@code index} is not a usable
   *     path, a column or a document is invalid, there are no documents, or the folder holds
   *     anything other than shards
   * @throws IOException if a job or the file system fails. A failure before the new shards are
   *     published leaves the previous shards in place.
   */
  public static void build(Dataset<Row> documents, String index, int shards, IndexOptions options)
      throws IOException {
    build(documents, index, shards, options, Map.of());
  }

  /**
   * Builds a folder of shards like {@link #build(Dataset, String, int, IndexOptions)}, and sets the
   * given {@linkplain dev.jgem.Index#properties properties} on each shard.
   *
   * @throws InvalidInputException if an argument, a column or a document is invalid
   * @throws IOException if a job or the file system fails
   */
  public static void build(
      Dataset<Row> documents,
      String index,
      int shards,
      IndexOptions options,
      Map<String, String> properties)
      throws IOException {
    RowDecoder rows = RowDecoder.forDocuments(documents.schema());
    try (ShardedBuild build = new ShardedBuild(documents.sparkSession(), index, shards, options)) {
      build.runOnRows(documents.javaRDD(), rows, properties);
    }
  }

  /**
   * Searches every shard for each query, and merges the hits. The shards are listed at once, but
   * the search is a lazy transformation that runs when its result is used. An invalid query or a
   * repeated query id fails that job. A task searches up to {@code spark.task.cpus} queries at
   * once, each on one thread.
   *
   * @param index a folder of shards or an ordinary index, as a path or a Hadoop URI
   * @return a row for each hit, with the columns {@code query_id}, {@code rank} (from 1), {@code
   *     id}, {@code score}, {@code partial} and, if the options include metadata, {@code metadata}
   *     as JSON
   * @throws InvalidInputException if a column is missing or has the wrong type, or {@code index} is
   *     not a usable path
   * @throws NoSuchFileException if the folder holds no index
   * @throws IOException if the list of shards cannot be read
   */
  public static Dataset<Row> search(Dataset<Row> queries, String index, SearchOptions options)
      throws IOException {
    return BatchSearch.of(queries, index, options);
  }
}
