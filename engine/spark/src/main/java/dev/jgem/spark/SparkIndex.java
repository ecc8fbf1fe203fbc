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
 * <p>Documents and queries have the columns {@code id}, a string or an integer, and {@code
 * vectors}, an array of arrays of floats or doubles. Any other column of the documents is a field
 * of their metadata, and a struct or map named {@code metadata} is several.
 */
public final class SparkIndex {
  private SparkIndex() {}

  /**
   * Trains one codebook on a sample, builds the shards on the executors, and publishes them in one
   * step, in place of any shards that the folder has. Run one build into a folder at a time. The
   * DataFrame must give the same rows whenever it is computed, since Spark does so again when it
   * loses an executor.
   *
   * @param index a path or a Hadoop URI that the driver and every executor can write
   * @param shards from 1 to 1,024
   * @param options those of each shard. Their threads and listener are the driver's, which trains.
   * @throws InvalidInputException if a column or a document is refused, there are no documents, or
   *     the folder holds something else
   * @throws IOException if a job or the file system fails, which leaves the shards that were there
   */
  public static void build(Dataset<Row> documents, String index, int shards, IndexOptions options)
      throws IOException {
    build(documents, index, shards, options, Map.of());
  }

  /** Builds as the other does, and gives each shard these {@link dev.jgem.Index#properties}. */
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
   * Searches every shard for each query, and merges the hits. Like any transformation, it runs when
   * its result is used, and a bad query then fails the job.
   *
   * @return a row for each hit: {@code query_id}, {@code rank} from 1, {@code id}, {@code score},
   *     {@code partial} and, if the options include it, {@code metadata} as JSON
   * @throws InvalidInputException if a column is refused
   * @throws NoSuchFileException if no index is there
   */
  public static Dataset<Row> search(Dataset<Row> queries, String index, SearchOptions options)
      throws IOException {
    return BatchSearch.of(queries, index, options);
  }
}
